"""Machines with another compiler or none, an old CMake, missing libraries, or no right to install."""

import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest


def script(path, body):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"#!/bin/sh\n{body}\n")
    Path(path).chmod(0o755)


def finding(doctor, subject):
    return re.search(f"^{subject} +(.*)", doctor, re.M)[1]


@pytest.fixture
def bare():
    """With only ./bin on the PATH."""
    Path("bin").mkdir()
    return {**os.environ, "PATH": str(Path("bin").resolve())}


def test_without_a_compiler_the_package_uses_zigs_for_every_language(run, bare):
    doctor = run(sys.executable, "-m", "biota", "doctor", "--verify", env=bare)
    assert re.match("ok .*compiled by .*/ziglang/zig$", finding(doctor, "cpu"))
    assert {".hip", ".sim", ".toml"} <= set(re.findall(r"(\.\w+) equals the reference", doctor))
    program = """import biota
for name in ("hipster/lenia.hip", "hipster/ising.hip"):
    size = {"width": 96, "height": 70}
    models = [biota.load(biota.examples() / name, set=size, backend=each) for each in ("cpu", "reference")]
    assert len({model.advance(2).hash for model in models}) == 1"""
    run(sys.executable, "-c", program, env=bare)


@pytest.mark.parametrize("old", ['-U__GNUC__ -D__GNUC__=10 "$@"', '"$@" -fuse-ld=none'], ids=["old", "no linker"])
def test_a_compiler_that_cannot_build_a_kernel_is_passed_over(run, build, bare, old):
    script("bin/g++", f"PATH=/usr/bin exec g++ {old}")
    assert finding(run(sys.executable, "-m", "biota", "doctor", env=bare), "cpu").endswith("/ziglang/zig")
    alone = run(build / "biota", "doctor", env=bare)
    assert re.match(r"no .*bin/g\+\+ could not compile a kernel; it must be g\+\+ 11", finding(alone, "cpu"))


def test_a_compiler_has_one_trial_in_a_run_even_without_a_cache(run, build, bare):
    script("bin/g++", 'PATH=/usr/bin; tee -a sources.txt | g++ "$@"')
    Path("not_a_folder").touch()
    env = {**bare, "XDG_CACHE_HOME": str(Path("not_a_folder").resolve())}
    words = "sweep --size 8x8 --soup 0.4 --seeds 3 --steps 0 --threads 3 --backend cpu --out runs.csv"
    run(build / "biota", *words.split(), env=env)
    assert Path("sources.txt").read_text().count("int trial;") == 1


def test_kernels_compile_with_gcc_11(run, build, source, summary):
    if not shutil.which("g++-11"):
        pytest.skip("this system has no g++-11")
    old = {**os.environ, "BIOTA_CXX": "g++-11"}
    assert "g++-11" in finding(run(build / "biota", "doctor", "--verify", env=old), "cpu")
    # Transforms, and a grid so narrow that a vector holds several rows.
    for name, width in (("lenia.hip", 96), ("ising.hip", 40)):
        words = [source / "examples/hipster" / name, "--set", f"width={width}", "--set", "height=70", "--steps", 2]
        compiled = json.loads(run(build / "biota", "run", *words, "--backend", "cpu", "--json", env=old))
        assert compiled["hash"] == summary(*words, "--backend", "reference")["hash"]


def test_nvrtc_is_found_in_nvidias_wheel(run, build):
    """The system's copy would come first, so it is hidden from the loader, and linked to from a stand-in package."""
    if not (build / "libcuda_sim.so").exists():
        pytest.skip("this build has no CUDA Toolkit")
    Path("hide.c").write_text("""
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <string.h>
        void* dlopen(const char* path, int mode) {
          void* (*real)(const char*, int) = dlsym(RTLD_NEXT, "dlopen");
          return real(path && strstr(path, "libnvrtc.so") && !strstr(path, "/packages/") ? "absent.so" : path, mode);
        }""")
    run("cc", "-shared", "-fPIC", "hide.c", "-o", "hide.so")
    hidden = {**os.environ, "LD_PRELOAD": str(Path("hide.so").resolve())}
    assert "pip install nvidia-cuda-nvrtc-cu12" in finding(run(build / "biota", "doctor", env=hidden), "nvrtc")
    library = re.search("CUDA_nvrtc_LIBRARY:FILEPATH=(.*)", (build / "CMakeCache.txt").read_text())[1]
    for place in ("cuda_nvrtc/lib/libnvrtc.so.12", "cu13/lib/libnvrtc.so.13"):
        shutil.rmtree("packages", ignore_errors=True)
        Path("packages/nvidia", place).parent.mkdir(parents=True)
        Path("packages/nvidia", place).symlink_to(library)
        path = f"{os.environ['PYTHONPATH']}:{Path('packages').resolve()}"
        doctor = run(sys.executable, "-m", "biota", "doctor", env={**hidden, "PYTHONPATH": path})
        assert finding(doctor, "nvrtc").startswith("ok")


def test_cmake_3_22_leaves_out_each_part_that_lacks_its_library(run, source):
    cmake = Path(sys.executable).with_name("cmake")
    assert "version 3.22." in run(cmake, "--version")
    Path("pc").mkdir()
    for name in ("minizip", "libxxhash", "libzstd", "zlib"):
        shutil.copy(Path(run("pkg-config", "--variable=pcfiledir", name).strip(), f"{name}.pc"), "pc")
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("GIF", "httplib", "pybind11")]
    words = ["-S", source, "--preset", "release", "-B", Path("out").resolve(), "-DBIOTA_CUDA=OFF", "-DBIOTA_UNITY=OFF"]
    said = run(cmake, *words, *absent, env={**os.environ, "PKG_CONFIG_LIBDIR": str(Path("pc").resolve())})
    assert dict(re.findall(r"Biota: no (.*), for want of (\S+)", said)) == {
        "GIF video": "giflib",
        "server": "cpp-httplib",
        "support for MPI": "Open",
        "viewer": "GLFW",
        "Python module": "pybind11",
        "tests": "the",
    }
    compiled = {
        Path(each["file"]).relative_to(source).as_posix(): each["command"]
        for each in json.loads(Path("out/compile_commands.json").read_text())
        if Path(each["file"]).is_relative_to(source)
    }
    assert not {"host/io/gif.cpp", "host/server/client.cpp", "cli/serve_command.cpp"} & set(compiled)
    for file in ("host/io/video.cpp", "cli/no_server/serve_command.cpp"):
        run(*shlex.split(compiled[file].split("ccache ")[-1]), "-fsyntax-only", cwd="out")


@pytest.mark.parametrize("has_sources", [True, False])
def test_dear_imguis_back_ends_are_compiled_if_its_library_lacks_them(run, source, has_sources):
    examples = Path("/usr/share/doc/libimgui-dev/examples/backends")
    if not (examples / "imgui_impl_glfw.cpp").exists():
        pytest.skip("this system has no sources of Dear ImGui's back ends")
    shutil.copytree("/usr/include/imgui", "prefix/include/imgui")
    Path("prefix/lib/pkgconfig").mkdir(parents=True)
    shutil.copy(Path(run("pkg-config", "--variable=libdir", "imgui").strip(), "libimgui.a"), "prefix/lib")
    run("ar", "d", "prefix/lib/libimgui.a", *re.findall(r"imgui_impl\S+", run("ar", "t", "prefix/lib/libimgui.a")))
    prefix = Path("prefix").resolve()
    (prefix / "lib/pkgconfig/imgui.pc").write_text(
        f"Name: imgui\nDescription:\nVersion: 1\nRequires: stb\n"
        f"Libs: -L{prefix}/lib -limgui\nCflags: -I{prefix}/include/imgui"
    )
    if has_sources:
        shutil.copytree(examples, prefix / examples.relative_to("/usr"))
    Path("main.cpp").write_text("""
        #include <imgui_impl_glfw.h>
        #include <imgui_impl_opengl3.h>
        int main(int count, char**) { if (count > 1) ImGui_ImplGlfw_NewFrame(), ImGui_ImplOpenGL3_NewFrame(); }""")
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(Window CXX)
        find_package(PkgConfig)
        include({source}/cmake/imgui.cmake)
        message(STATUS "found ${{BIOTA_IMGUI_FOUND}}")
        add_executable(window main.cpp)
        target_link_libraries(window $<TARGET_NAME_IF_EXISTS:biota_imgui>)""")
    said = run("cmake", "-G", "Ninja", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}")
    assert f"found {'ON' if has_sources else 'OFF'}" in said
    if has_sources:
        assert "imgui_impl_glfw.cpp" in run("cmake", "--build", "out")
        run("out/window")


@pytest.fixture
def apt(source):
    """A copy of ./dev on a system that has no package installed, and offers all but one."""
    shutil.copy(source / "dev", "dev")
    script("bin/dpkg-query", "exit 1")
    script("bin/apt-cache", '[ "$2" = libimgui-dev ] || echo "$2"')
    script("bin/apt-get", 'echo "$@" >>asked')
    script("bin/sudo", 'exec "$@"')
    return {**os.environ, "PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "BIOTA_NO_INSTALL": "0"}


def test_dev_can_be_told_to_install_nothing(run, apt):
    assert "going on without: g++ cmake" in run("bash", "-c", "./dev --no-install packages 2>&1", env=apt)
    run("./dev", "packages", env={**apt, "BIOTA_NO_INSTALL": "1"})
    assert not Path("asked").exists()


def test_dev_goes_on_without_a_package_that_the_system_does_not_offer(run, apt):
    assert "has no package libimgui-dev" in run("bash", "-c", "./dev packages 2>&1", env=apt)
    asked = Path("asked").read_text().split()
    assert "libglfw3-dev" in asked
    assert "libimgui-dev" not in asked


def test_the_examples_are_copied_and_an_edited_one_is_kept(run, build, source):
    assert "kept" not in run(build / "biota", "examples")
    assert Path("examples/simulanka/maze.sim").read_text() == (source / "examples/simulanka/maze.sim").read_text()
    Path("examples/hipster/life.hip").write_text("mine")
    Path("examples/hipster/sand.hip").unlink()
    assert run(build / "biota", "examples", "examples").startswith("Copied 1 file to examples, and kept")
    assert Path("examples/hipster/life.hip").read_text() == "mine"
    run(build / "biota", "examples", "examples/hipster/life.hip", status=1)
