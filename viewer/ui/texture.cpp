#include "viewer/ui/texture.hpp"

#include <epoxy/gl.h>

namespace biota::viewer {

Texture::Texture(const host::io::Image& image, bool is_sharp)
    : size_(static_cast<float>(image.width), static_cast<float>(image.height)) {
  glGenTextures(1, &name_);
  glBindTexture(GL_TEXTURE_2D, name_);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, is_sharp ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, is_sharp ? GL_NEAREST : GL_LINEAR);
  for (const GLenum axis : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
    glTexParameteri(GL_TEXTURE_2D, axis, GL_CLAMP_TO_EDGE);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, image.width, image.height, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV,
               image.pixels.data());
  if (is_sharp) glGenerateMipmap(GL_TEXTURE_2D);
}

Texture::~Texture() {
  if (name_ != 0) glDeleteTextures(1, &name_);
}

}  // namespace biota::viewer
