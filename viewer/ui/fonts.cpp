#include "viewer/ui/fonts.hpp"

#include <fontconfig/fontconfig.h>

#include <memory>

#include "host/system/library.hpp"

namespace biota::viewer {
namespace {

/// It is the system's own, even in a wheel, since no other copy would know where this system keeps its fonts.
struct Fontconfig {
  host::system::Library library{"fontconfig", {"libfontconfig.so.1"}, ""};
  BIOTA_IMPORT(FcNameParse);
  BIOTA_IMPORT(FcConfigSubstitute);
  BIOTA_IMPORT(FcDefaultSubstitute);
  BIOTA_IMPORT(FcFontMatch);
  BIOTA_IMPORT(FcPatternGetString);
  BIOTA_IMPORT(FcPatternDestroy);

  std::filesystem::path best_match(const char* description) const {
    using Pattern = std::unique_ptr<FcPattern, void (*)(FcPattern*)>;
    const Pattern wanted(FcNameParse(reinterpret_cast<const FcChar8*>(description)), FcPatternDestroy);
    FcConfigSubstitute(nullptr, wanted.get(), FcMatchPattern);
    FcDefaultSubstitute(wanted.get());
    FcResult result{};
    const Pattern found(FcFontMatch(nullptr, wanted.get(), &result), FcPatternDestroy);
    FcChar8* file = nullptr;
    if (!found || FcPatternGetString(found.get(), FC_FILE, 0, &file) != FcResultMatch) return {};
    return reinterpret_cast<const char*>(file);
  }
};

}  // namespace

std::string find_font(const char* description) {
  try {
    static const Fontconfig fontconfig;
    const std::filesystem::path path = fontconfig.best_match(description);
    return path.extension() == ".ttf" || path.extension() == ".otf" ? path : "";
  } catch (const Error&) {
    // Dear ImGui has a plain font of its own.
    return "";
  }
}

}  // namespace biota::viewer
