#include <csignal>
#include <thread>

#include "tests/support/command_line.hpp"
#include "tests/support/hipster.hpp"

namespace biota::tests {
namespace {

using namespace std::string_literals;

/// A dot that moves right along the bottom row of a 3 x 2 grid.
const Hipster dot{.constants = "int width = 3; int height = 2;",
                  .dimension = "width cyclic, height",
                  .state = "boolean on;",
                  .functions = "initialiser one { cell [0, 0] on = true; }",
                  .updater = "on = W:on;",
                  .mapper = "if on then return(0x414243); return(0x2E2E2E);",
                  .initialiser = "for x = 0 to width - 1 cell [x, 1] on = rnd(2) == 0;"};

class Command : public CommandTest {
 protected:
  Command() { write_file("dot.hip", dot.text()); }

  /// Starts an endless run, and waits until its statistics show that it is stepping.
  static std::unique_ptr<host::system::Process> start_endless(const std::vector<std::string>& more) {
    std::vector<std::string> arguments{"run",     "dot.hip",       "--init",  "first", "--set",   "width=999",
                                       "--steps", "1000000000000", "--stats", "s.csv", "--every", "1000"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    fs::remove("s.csv");
    auto process = std::make_unique<host::system::Process>(build_folder / "biota", arguments);
    for (int tries = 0; tries < 6000 && (!fs::exists("s.csv") || fs::file_size("s.csv") < 50); ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return process;
  }

  static void expect_checkpoint_is_on_the_path() {
    const std::string step = summary("run c.biota --steps 0", "/step");
    EXPECT_EQ(summary("run c.biota --steps 7", "/hash"),
              summary(fmt::format("run dot.hip --init first --set width=999 --steps {}", std::stoul(step) % 999 + 7),
                      "/hash"));
  }
};

TEST_F(Command, TheSummaryHasTheContractsMembers) {
  const std::string run = "run dot.hip --backend cpu --steps 4 --seed 9";
  EXPECT_EQ(summary(run, "/kind"), "\"hipster\"");
  EXPECT_EQ(summary(run, "/backend"), "\"cpu\"");
  EXPECT_EQ(summary(run, "/seed"), "9");
  EXPECT_EQ(summary(run, "/step"), "4");
  EXPECT_EQ(summary(run, "/updates"), "24");
  EXPECT_EQ(summary(run, "/stats"), "{\"on\":1}");
  EXPECT_EQ(summary(run, "/hash").size(), 18);
  EXPECT_GT(std::stod(summary(run, "/setup_seconds")), 0);
  EXPECT_GT(std::stod(summary(run, "/seconds")), 0);
  EXPECT_EQ(summary("run dot.hip", "/step"), "1000");
  EXPECT_EQ(summary("run dot.hip --generations 2", "/seed"), "1");
}

TEST_F(Command, ARandomSeedIsPrintedAndRepeatsTheRun) {
  const std::string run = "run dot.hip --init first --set width=200 --steps 0 --json --seed ";
  const std::string output = biota(run + "random").output;
  ASSERT_TRUE(output.starts_with("biota: seed "));
  EXPECT_TRUE(contains(output, summary(run + std::to_string(std::stoul(output.substr(12))), "/hash")));
}

TEST_F(Command, StatisticsHaveTheFirstStepEachMultipleAndTheLastAndGoOnAfterAResume) {
  ASSERT_TRUE(succeeds("run dot.hip --steps 5 --every 2 --stats s.csv --save c.biota"));
  EXPECT_EQ(read_file("s.csv"), "step,on\n0,1\n2,1\n4,1\n5,1\n");
  ASSERT_TRUE(succeeds("run c.biota --steps 3 --every 4 --stats s.csv --save c.biota"));
  EXPECT_EQ(read_file("s.csv"), "step,on\n0,1\n2,1\n4,1\n5,1\n8,1\n");
  EXPECT_EQ(summary("run c.biota --steps 0", "/hash"), summary("run dot.hip --steps 8", "/hash"));
}

TEST_F(Command, AnImageIsAPixelToACellUnlessScaledOrTooLarge) {
  ASSERT_TRUE(succeeds("run dot.hip --steps 1 --image a.png"));
  EXPECT_EQ(pixels_of("a.png"), "............ABC...");
  ASSERT_TRUE(succeeds("run dot.hip --scale 5 --image a.png"));
  EXPECT_EQ(size_of("a.png"), "15,10,1");
  ASSERT_TRUE(succeeds("run dot.hip --set width=10000 --set height=30 --steps 0 --image a.png"));
  EXPECT_EQ(size_of("a.png"), "3334,10,1");
}

TEST_F(Command, AOneDimensionalImageIsASpaceTimeDiagram) {
  Hipster line = dot;
  line.dimension = "3 cyclic";
  line.neighbourhood = "neighbourhood W = [-1];";
  line.functions = "";
  line.initialiser = "cell [0] on = true;";
  write_file("line.hip", line.text());
  ASSERT_TRUE(succeeds("run line.hip --steps 3 --image a.png --video a.gif"));
  EXPECT_EQ(pixels_of("a.png"), "ABC.........ABC.........ABCABC......");
  EXPECT_EQ(size_of("a.gif"), "3,2,4");
  ASSERT_TRUE(succeeds("run line.hip --steps 9999 --image a.png"));
  EXPECT_EQ(size_of("a.png"), "3,3334,1");
}

TEST_F(Command, VideosHaveAFrameForEachStepAskedFor) {
  ASSERT_TRUE(succeeds("run dot.hip --steps 2 --video a.gif"));
  EXPECT_EQ(pixels_of("a.gif"), ".........ABC..................ABC..................ABC");
  ASSERT_TRUE(succeeds("run dot.hip --steps 10 --every 4 --scale 11 --video http:$(x);.mp4"));
  EXPECT_EQ(size_of("http:$(x);.mp4"), "34,22,4");
}

TEST_F(Command, AnMp4NamesItsColourSpaceAndIsInIt) {
  write_file("flat.hip", Hipster{.dimension = "32, 32", .state = "int i;", .mapper = "return(0x20C040);"}.text());
  ASSERT_TRUE(succeeds("run flat.hip --backend reference --steps 1 --video a.mp4"));
  EXPECT_EQ(run_program("ffprobe", {"-v", "error", "-of", "csv=p=0", "-show_entries",
                                    "stream=color_range,color_space,color_transfer,color_primaries", "a.mp4"})
                .output,
            "tv,bt709,iec61966-2-1,bt709\n");
  // BT.709 gives a luma of 16 + 219 x (0.2126 x 32 + 0.7152 x 192 + 0.0722 x 64) / 255, where BT.601 would give 127.
  const Finished planes = run_program("ffmpeg", {"-v", "error", "-i", "a.mp4", "-f", "rawvideo", "-"});
  EXPECT_NEAR(static_cast<u8>(planes.output.at(0)), 143.7, 1);
}

TEST_F(Command, AGifOfManyColoursIsCloseToThePicture) {
  write_file("many.hip", Hipster{.dimension = "64, 64",
                                 .state = "int i;",
                                 .mapper = "return(i);",
                                 .initialiser = "for y = 0 to 63 for x = 0 to 63 cell [x, y] i = rgb(4 * x, 4 * y, 0);"}
                             .text());
  ASSERT_TRUE(succeeds("run many.hip --steps 0 --image a.png --video a.gif"));
  const std::string exact = pixels_of("a.png");
  const std::string near = pixels_of("a.gif");
  ASSERT_EQ(near.size(), exact.size());
  int error = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    error += std::abs(static_cast<u8>(near[i]) - static_cast<u8>(exact[i]));
  EXPECT_LT(error / (2.0 * 64 * 64), 6) << "the best palette, an even 16 x 16, is off by 4 in each of the two channels";
}

TEST_F(Command, AnInitialiserOfManyLoopsCompiles) {
  std::string loops;
  for (int i = 0; i < 70; ++i) loops += "for x = 0 to 2 cell [x, 0] i = x; ";
  write_file("loops.hip",
             Hipster{.dimension = "4, 4", .state = "int i;", .mapper = "return(i);", .initialiser = loops}.text());
  EXPECT_EQ(summary("run loops.hip --steps 0 --backend cpu", "/stats/i"), "3");
}

TEST_F(Command, NumPyAndPythonReadTheDumps) {
  write_file(
      "all.hip",
      Hipster{.dimension = "2, 2", .initialiser = "cell [1, 0] { b = true; i = -300; f = 0.1 + 0.2; n = E; }"}.text());
  ASSERT_TRUE(succeeds("run all.hip --dump a.npz --dump a.json"));
  const std::string script =
      "import json, numpy; z = numpy.load('a.npz'); j = json.load(open('a.json'))['fields']\n"
      "for k in z: print(k, z[k].dtype, z[k].tolist(), j[k][0])";
  EXPECT_EQ(run_program("/usr/bin/python3", {"-c", script}).output,
            "b bool [[False, True], [False, False]] [False, True]\n"
            "i int32 [[0, -300], [0, 0]] [0, -300]\n"
            "f float64 [[0.0, 0.30000000000000004], [0.0, 0.0]] [0.0, 0.30000000000000004]\n"
            "n int32 [[0, 3], [0, 0]] ['me', 'E']\n");
}

TEST_F(Command, RleRunsFromTheTopRow) {
  ASSERT_TRUE(succeeds("run dot.hip --steps 2 --dump a.rle"));
  EXPECT_EQ(read_file("a.rle"), "#CXRLE Pos=0,0 Gen=2\nx = 3, y = 2\n$2bo!\n");
  write_file(
      "states.hip",
      Hipster{.state = "int i;", .initialiser = "cell [0, 2] { i = 24; E:i = 24; } cell [1, 0] { i = 25; E:i = 255; }"}
          .text());
  ASSERT_TRUE(succeeds("run states.hip --steps 0 --dump a.rle"));
  EXPECT_TRUE(contains(read_file("a.rle"), "\n2X2$.pAyO!\n"));
}

TEST_F(Command, AnInterruptStopsBetweenStepsAndSaves) {
  for (const int signal : {SIGINT, SIGTERM}) {
    const auto process = start_endless({"--save", "c.biota", "--image", "a.png"});
    process->signal(signal);
    const Finished finished = process->finish();
    EXPECT_EQ(finished.status, 130) << finished.output;
    EXPECT_TRUE(fs::remove("a.png"));
    expect_checkpoint_is_on_the_path();
  }
}

TEST_F(Command, AKilledRunLeavesItsLatestCheckpointWhole) {
  start_endless({"--save", "c.biota", "--save-every", "500"}).reset();
  expect_checkpoint_is_on_the_path();
}

TEST_F(Command, AnOutputThatCannotBeWrittenIsFoundBeforeTheRun) {
  const std::string endless = "run dot.hip --steps 1000000000000 ";
  fs::create_directory("folder.png");
  for (const char* output :
       {"--image no/a.png", "--video no/a.gif", "--stats no/a.csv", "--dump no/a.json", "--save no/a.biota"}) {
    EXPECT_TRUE(fails(endless + output, 1, "its folder does not exist"));
  }
  EXPECT_TRUE(fails(endless + "--image folder.png", 1, "cannot write folder.png: it is a folder"));
  EXPECT_TRUE(fails(endless + "--image a.jpg", 1, "must end in .png"));
  EXPECT_TRUE(fails(endless + "--video a.avi", 1, "must end in .gif or .mp4"));
  EXPECT_TRUE(fails(endless + "--dump a.txt", 1, "must end in .json, .npz or .rle"));
  EXPECT_TRUE(fails(endless + "--stats dot.hip", 2, "would destroy it"));
  EXPECT_TRUE(fails(endless + "--stats a --save ./a", 2, "named for two outputs"));
  const ScopedVariable path("PATH", "/nowhere");
  EXPECT_TRUE(fails(endless + "--video a.mp4", 1, "mp4 needs ffmpeg"));
  EXPECT_EQ(files_in(".").size(), 2);
}

TEST_F(Command, AFailingOutputDoesNotCostTheCheckpoint) {
  EXPECT_TRUE(fails("run dot.hip --stats /dev/full --save c.biota", 1, "No space left on device"));
  EXPECT_TRUE(succeeds("check c.biota"));
}

TEST_F(Command, AGridTooLargeForMemoryIsRefused) {
  for (const std::string backend : {"cpu", "reference"}) {
    EXPECT_TRUE(fails("run dot.hip --set width=2000000000 --set height=2000000000 --backend " + backend, 1,
                      "a grid of 2000000000 x 2000000000 cells needs"));
  }
}

TEST_F(Command, BadUsageIsStatusTwoAndBadInputIsOne) {
  for (const char* words :
       {"fly", "run", "run dot.hip --steps -1", "run dot.hip --steps 1.5", "run dot.hip --backend fpga",
        "run dot.hip --threads 0", "run dot.hip --set width", "run dot.hip --every 0", "run dot.hip --save-every 5",
        "run dot.hip --lang cobol", "emit dot.hip --target x"}) {
    EXPECT_TRUE(fails(words, 2, "biota: error: ")) << words;
  }
  EXPECT_TRUE(fails("run absent.hip", 1, "cannot read absent.hip"));
  EXPECT_TRUE(fails("run dot.hip --set wdth=3", 1, "Known constants: width, height"));
  EXPECT_TRUE(fails("run dot.hip --init two", 1, "The program has: one, first"));
}

TEST_F(Command, ContentDecidesTheLanguage) {
  std::string utf16 = "\xFF\xFE";
  for (const char c : dot.text()) utf16 += c == '\n' ? "\r\0\n\0"s : std::string{c, '\0'};
  write_file("notes.txt", utf16);
  EXPECT_EQ(summary("run notes.txt --save saved.txt", "/hash"), summary("run dot.hip", "/hash"));
  EXPECT_EQ(summary("run saved.txt --steps 1", "/step"), "1001");
  write_file("other.txt", "Dear diary");
  EXPECT_TRUE(fails("run other.txt", 1, "Name it with --lang"));
  EXPECT_TRUE(fails("run other.txt --lang hipster", 1, "other.txt:1:1: error:"));
}

TEST_F(Command, CheckGoesThroughEveryFile) {
  write_file("bad.hip", Hipster{.updater = "i = 1.5;"}.text());
  const Finished finished = biota("check bad.hip absent.hip dot.hip");
  EXPECT_EQ(finished.status, 1);
  for (const char* part : {"bad.hip:7:15: error:", "cannot read absent.hip", "dot.hip: ok"})
    EXPECT_TRUE(contains(finished.output, part));
}

TEST_F(Command, EmittedSourceCompilesOnItsOwnAndHoldsNoUserText) {
  write_file("named.hip", Hipster{.state = "float zebra; // okapi\n", .updater = "zebra = sin(N:zebra + 1.0);"}.text());
  const std::string source = biota("emit named.hip --target cpu --vector-bits 128").output;
  for (const char* word : {"zebra", "okapi", "named.hip", "#include"}) EXPECT_FALSE(contains(source, word));
  write_file("kernel.cpp", source);
  EXPECT_EQ(run_program("g++", {"-std=c++20", "-fsyntax-only", "kernel.cpp"}).status, 0);
  EXPECT_TRUE(fails("emit dot.hip --target cuda", 0, "advance_planes<Rule, Rule::depth>"));
  EXPECT_TRUE(fails("emit dot.hip --target ir", 0, "%0 = on[-1, 0]"));
}

TEST_F(Command, WithoutACompilerAutoWarnsAndANamedBackEndFails) {
  const std::string hash = summary("run dot.hip", "/hash");
  const ScopedVariable path("PATH", "/nowhere");
  const ScopedVariable compiler("BIOTA_CXX", "");
  const ScopedVariable driver("BIOTA_CUDA_DRIVER", "/nowhere/libcuda.so");
  EXPECT_TRUE(fails("run dot.hip", 0, "warning: using the reference interpreter"));
  EXPECT_EQ(summary("run dot.hip", "/hash"), hash);
  EXPECT_TRUE(fails("run dot.hip --backend cpu", 1, "no C++ compiler"));
  EXPECT_TRUE(fails("run dot.hip --backend cuda", 1, "the cuda back end cannot run"));
  EXPECT_TRUE(fails("doctor", 0, "apt install g++"));
}

TEST_F(Command, ProgressShowsOnATerminalOnly) {
  const ScopedVariable terminal("TERM", "xterm");
  const std::string run =
      fmt::format("timeout --foreground -s INT 4 '{}' run dot.hip --backend reference --steps 1000000000000",
                  (build_folder / "biota").string());
  EXPECT_TRUE(contains(run_program("script", {"-qec", run, "/dev/null"}).output, " left"));
  EXPECT_FALSE(contains(biota("run dot.hip --backend reference --steps 500000").output, "\r"));
}

}  // namespace
}  // namespace biota::tests
