#include "viewer/picture.hpp"

#include <epoxy/gl.h>

#include <algorithm>

#include "kernels/embedded.hpp"
#include "viewer/ui/theme.hpp"

namespace biota::viewer {
namespace {

constexpr kernels::EmbeddedFile shader_files[] = {
#include "viewer/shaders.inc"
};

GLuint link_shaders() {
  const GLuint program = glCreateProgram();
  for (const kernels::EmbeddedFile& file : shader_files) {
    const GLuint shader = glCreateShader(file.path.ends_with(".vert") ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER);
    const char* text = file.text.data();
    const auto length = static_cast<GLint>(file.text.size());
    glShaderSource(shader, 1, &text, &length);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
  }
  glLinkProgram(program);
  GLint linked = GL_FALSE;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) return program;
  std::array<char, 2000> log{};
  glGetProgramInfoLog(program, log.size(), nullptr, log.data());
  throw Error("OpenGL rejects the viewer's shaders: {}", log.data());
}

}  // namespace

Picture::Picture(host::live::Link& link) : link_(link), program_(link_shaders()) {
  glGenVertexArrays(1, &vertex_array_);
  glGenBuffers(1, &buffer_);
  glGenFramebuffers(1, &framebuffer_);
  glGenTextures(1, &texture_);
  glBindTexture(GL_TEXTURE_2D, texture_);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

Picture::~Picture() {
  if (coming_.valid()) coming_.wait();
  shared_.reset();
  glDeleteFramebuffers(1, &framebuffer_);
  glDeleteTextures(1, &texture_);
  glDeleteBuffers(1, &buffer_);
  glDeleteVertexArrays(1, &vertex_array_);
  glDeleteProgram(program_);
}

bool Picture::update(const kernels::Viewport& viewport, const host::live::Json& look,
                     const host::live::Status& status) {
  const bool arrived = is_ready(coming_) && take_in();
  if (coming_.valid()) return false;
  if (viewport != asked_ || look != asked_look_ || status.version != drawn_.version || !drawn_.settled) {
    asked_ = viewport;
    asked_look_ = look;
    drawn_.version = status.version;
    coming_ = link_.draw(viewport, look, map_buffer(sizeof(u32) * viewport.width * viewport.height));
  }
  return arrived;
}

host::model::Surface Picture::map_buffer(u64 bytes) {
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer_);
  if (host::device::Device* const device = link_.device(); bytes > buffer_bytes_ || device != device_) {
    shared_.reset();
    device_ = device;
    buffer_bytes_ = bytes + bytes / 4;
    glBufferData(GL_PIXEL_UNPACK_BUFFER, static_cast<GLsizeiptr>(buffer_bytes_), nullptr, GL_STREAM_DRAW);
    if (may_share_ && device_ != nullptr) shared_ = device_->share_gl_buffer(buffer_);
  }
  host::model::Surface surface;
  try {
    if (shared_) surface = {static_cast<u32*>(shared_->map()), device_};
  } catch (const Error&) {
    shared_.reset();
    may_share_ = false;
  }
  if (!shared_)
    surface.pixels = static_cast<u32*>(glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, static_cast<GLsizeiptr>(bytes),
                                                        GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT));
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
  if (surface.pixels == nullptr) throw Error("OpenGL has no memory for a picture of {} bytes", bytes);
  return surface;
}

void Picture::unmap_buffer() {
  if (shared_) return shared_->unmap();
  glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
}

bool Picture::take_in() {
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer_);
  std::future<host::live::Drawn> result = std::move(coming_);
  try {
    unmap_buffer();
    drawn_ = result.get();
    error_.clear();
    glBindTexture(GL_TEXTURE_2D, texture_);
    if (shown_ && shown_->width == asked_.width && shown_->height == asked_.height) {
      glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, asked_.width, asked_.height, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV,
                      nullptr);
    } else {
      glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, asked_.width, asked_.height, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV,
                   nullptr);
    }
    shown_ = asked_;
  } catch (const std::exception& error) {
    error_ = error.what();
    drawn_.settled = true;
  }
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
  return error_.empty();
}

/// Where OpenGL is done in software, this takes a fraction of the shader's time.
void Picture::copy_to_window(glm::ivec2 corner, glm::dvec4 bounds) const {
  const glm::dvec4 most(shown_.value().width, shown_.value().height, shown_.value().width, shown_.value().height);
  // A pixel is in the bounds if its centre is.
  const glm::ivec4 part = glm::ceil(glm::clamp(bounds, glm::dvec4(0), most) - 0.5);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);
  glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
  glBlitFramebuffer(part.x, part.y, part.z, part.w, corner.x + part.x, corner.y - part.y, corner.x + part.z,
                    corner.y - part.w, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
}

void Picture::show(const View& view, const host::model::Canvas& canvas, const Window& window, bool with_grid) const {
  if (!shown_) return;
  const kernels::Viewport now = view.viewport();
  const auto pixel_of = [&](f64 x, f64 y) { return glm::dvec2(x - now.left, now.top - y) / now.units_per_pixel; };
  const auto set = [&](const char* name, glm::vec4 value) {
    glUniform4fv(glGetUniformLocation(program_, name), 1, &value.x);
  };
  const glm::ivec2 corner =
      glm::round(glm::dvec2(view.area().corner.x, window.size().y - view.area().corner.y) * window.density());

  const glm::dvec4 bounds = canvas.is_unbounded ? glm::dvec4(0, 0, now.width, now.height)
                                                : glm::dvec4(pixel_of(canvas.left, canvas.bottom + canvas.height),
                                                             pixel_of(canvas.left + canvas.width, canvas.bottom));
  const f64 strength = with_grid ? std::clamp((view.magnification() - 9) / 20, 0.0, 0.35) : 0;
  if (now == *shown_ && strength == 0) return copy_to_window(corner, bounds);

  glUseProgram(program_);
  glUniform2f(glGetUniformLocation(program_, "corner"), static_cast<float>(corner.x), static_cast<float>(corner.y));
  const glm::vec3 to_picture =
      glm::dvec3(now.left - shown_->left, shown_->top - now.top, now.units_per_pixel) / shown_->units_per_pixel;
  glUniform3fv(glGetUniformLocation(program_, "to_picture"), 1, &to_picture.x);
  set("bounds", bounds);
  set("grid", glm::dvec4(pixel_of(std::floor(now.left), std::ceil(now.top)), 1 / now.units_per_pixel, strength));
  const ImVec4 backdrop = ImGui::ColorConvertU32ToFloat4(colours::backdrop);
  glUniform3fv(glGetUniformLocation(program_, "backdrop"), 1, &backdrop.x);

  glViewport(corner.x, corner.y - now.height, now.width, now.height);
  glBindTexture(GL_TEXTURE_2D, texture_);
  glBindVertexArray(vertex_array_);
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace biota::viewer
