#include "base/inflate.hpp"

#include <zlib.h>

#include <array>
#include <memory>

namespace biota {

bool inflate_stream(std::string_view& bytes, const std::function<void(std::string_view)>& take) {
  // With this added to the window's size, zlib tells gzip from its own wrapping by the header.
  constexpr int either_header = 32;
  // zlib only reads its input.
  z_stream stream{.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data())),
                  .avail_in = static_cast<uInt>(bytes.size())};
  int status = inflateInit2(&stream, MAX_WBITS + either_header);
  const std::unique_ptr<z_stream, int (*)(z_stream*)> finisher(&stream, inflateEnd);
  for (std::array<char, 1 << 14> block{}; status == Z_OK;) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    status = inflate(&stream, Z_NO_FLUSH);
    take({block.data(), block.size() - stream.avail_out});
  }
  bytes.remove_prefix(stream.total_in);
  return status == Z_STREAM_END;
}

}  // namespace biota
