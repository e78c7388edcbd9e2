// The controls that the panels are made of. Text from a model is only ever shown as it is, never read as a format.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "viewer/ui/icons.hpp"
#include "viewer/ui/theme.hpp"
#include "viewer/ui/window.hpp"

namespace biota::viewer {

inline ImVec2 to_imgui(glm::dvec2 place) { return {static_cast<float>(place.x), static_cast<float>(place.y)}; }
inline glm::dvec2 from_imgui(ImVec2 place) { return {place.x, place.y}; }

/// Where each control and label of the frame is, by its text, for whatever drives the window from outside.
using Places = std::map<std::string, Area, std::less<>>;
/// Until the next call, widgets note their places there.
void note_places_in(Places* places);
/// A control that is disabled is noted a second time, with " is disabled" after its name.
void note_place(std::string_view name);

/// "1,234,567".
std::string with_commas(i64 number);
/// Whole numbers in full, and others to six figures.
std::string number_text(f64 number);

/// A window without decoration that fills `area`. Follow it with ImGui::End.
void begin_pane(const char* name, const Area& area, ImVec2 padding, ImGuiWindowFlags flags = 0);
/// One that floats at its own size, with the point `pivot` of itself at `place`.
void begin_overlay(const char* name, glm::dvec2 place, ImVec2 pivot, ImGuiWindowFlags flags = 0);
/// True while the dialog is open, and then ImGui::EndPopup must follow.
bool begin_dialog(const char* name, bool& open);
/// That width, or as much as a dialog has room for.
float dialog_width(float wanted);
/// A part that scrolls by itself. Follow it with ImGui::EndChild.
void begin_region(const char* name, ImVec2 size, bool is_padded, ImGuiWindowFlags flags = 0);
bool is_escape_pressed();
/// Gives the keys to the text box that is shown next.
void focus_next_box();

/// While it lives, controls are dimmed and take no input, if `condition` holds.
class DisabledIf {
 public:
  explicit DisabledIf(bool condition) { ImGui::BeginDisabled(condition); }
  DisabledIf(const DisabledIf&) = delete;
  DisabledIf& operator=(const DisabledIf&) = delete;
  ~DisabledIf() { ImGui::EndDisabled(); }
};

/// Beside the pointer, in this frame.
void tip(std::string_view text);
/// Puts the next control on the same row if it fits there.
void same_line_if_room(float width);
float width_of(std::string_view text);

void label(std::string_view text, Font face = Font::body, ImU32 colour = colours::text);
void paragraph(std::string_view text, Font face = Font::small, ImU32 colour = colours::dim);
/// A heading that folds what follows. True if that is to be shown.
bool section(const char* title, bool open_at_first = true);
/// Starts a row with a name at the left, for the control that follows to fill.
void row_name(std::string_view name);
/// A name at the left and a value at the right.
void fact(std::string_view name, std::string_view value, ImU32 colour = colours::text);
/// Side by side, each a small name over a large value.
void figures(const std::vector<std::pair<std::string, std::string>>& list);
void swatch(ImU32 colour);
/// A thin bar that is `share` full.
void meter(f64 share, ImU32 colour);
/// In a fixed-width font, with a line picked out. Long lines wrap. `inks` may give each line a colour.
void listing(std::string_view text, int marked_line = -1, const std::vector<ImU32>& inks = {});

/// The width of each of `count` controls that share the rest of the row.
float share_of_row(int count);
bool button(const std::string& text, float width = 0, bool lit = false);
/// A row of a list, which needs an id of its own pushed. True if it is clicked.
bool list_entry(std::string_view text, bool is_chosen, ImU32 colour = colours::text, ImGuiSelectableFlags flags = 0);
/// The hint is its name, and perhaps more after two spaces, such as a key.
bool icon_button(Icon icon, const std::string& hint, ImU32 lit = 0);
/// These give true when the user changes the value.
bool checkbox(const std::string& text, bool& value);
/// Those after the first `enabled` are disabled.
bool segments(const std::vector<std::string>& choices, int& chosen, std::size_t enabled = SIZE_MAX);
bool drop_down(const std::string& name, const std::vector<std::string>& choices, int& chosen);
bool slider(const std::string& name, int& value, int least, int most, const char* format = "%d",
            ImGuiSliderFlags flags = 0);
/// A thin slider that is `share` full. While it is held, it gives the share at the pointer.
std::optional<f64> track(const std::string& name, f64 share, ImVec2 size);
/// Where on the last track a share lies, and the share at the pointer.
float place_on_track(f64 share);
f64 share_under_pointer();
bool number_box(const std::string& name, int& value, int least, int most);
/// True when the user presses Enter. The hint is shown while it is empty.
bool text_box(const std::string& name, std::string& text, ImGuiInputTextFlags flags = 0, std::string_view hint = "");

}  // namespace biota::viewer
