#include "viewer/panels/values.hpp"
#include "base/text.hpp"

namespace biota::viewer {

namespace {

bool is_whole_type(const Json& constant) { return constant.at("type") == "int" || constant.value("whole", false); }

/// The least of 1, 2 or 5 times a power of ten that is no less.
f64 round_number_above(f64 number) {
  const f64 power = std::pow(10.0, std::floor(std::log10(number)));
  const f64 ratio = number / power;
  return power * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1 ? 2 : 1);
}

/// How far from 0 a slider goes. A number below 1 may well be a probability, and then does not pass 1.
f64 extent_for(f64 value, bool is_whole) {
  const f64 size = std::abs(value);
  if (is_whole) return std::min<f64>(round_number_above(std::max(1.5 * size, 10.0)), std::numeric_limits<i32>::max());
  return size == 0 || (size > 0.5 && size < 1) ? 1 : round_number_above(1.5 * size);
}

/// With no more figures than a slider of that span can tell apart.
std::string value_text(f64 value, f64 span, bool is_whole) {
  if (is_whole) return fmt::format("{}", std::llround(value));
  const f64 notch = std::pow(10.0, std::ceil(std::log10(span)) - 3);
  return fmt::format("{:.9g}", std::round(value / notch) * notch + 0.0);
}

}  // namespace

bool value_row(const Json& described, std::string& text) {
  const std::string name = described.at("name");
  row_name(name);
  if (described.at("type") == "boolean") {
    bool value = text == "true";
    const bool changed = checkbox("##" + name, value);
    note_place(name);
    text = value ? "true" : "false";
    return changed;
  }
  if (described.at("type") != "name") {
    text_box(name, text);
    return ImGui::IsItemDeactivatedAfterEdit();
  }
  const std::vector<std::string> choices = described.at("choices");
  auto chosen = static_cast<int>(std::find(choices.begin(), choices.end(), text) - choices.begin());
  if (!drop_down(name, choices, chosen)) return false;
  text = choices[chosen];
  return true;
}

void ConstantsEditor::show(Channel& channel, const Json& constants) {
  const bool is_changing = is_dragging_ || gesture_->unanswered > 0;
  if (!is_changing && (constants != described_ || std::exchange(gesture_->was_refused, false))) {
    described_ = constants;
    for (const Json& constant : constants) texts_[constant.at("name")] = constant.at("value");
  }
  const DisabledIf unless_admin(!channel.may(Level::admin));
  ImGui::PushID("constants");
  for (const Json& constant : constants) {
    const std::string name = constant.at("name");
    std::string& text = texts_.try_emplace(name, constant.at("value")).first->second;
    if (value_row(constant, text) && constant.at("value") != text) {
      gesture_ = std::make_shared<Gesture>(Gesture{name});
      send(channel, constant, true);
    }
    if (!constant.contains("names_state")) show_slider(channel, constant);
  }
  ImGui::PopID();
}

void ConstantsEditor::show_slider(Channel& channel, const Json& constant) {
  const std::string name = constant.at("name");
  const std::optional<f64> applied = parse_number<f64>(constant.at("value").get<std::string>());
  const Json& type = constant.at("type");
  if ((type != "int" && type != "float" && type != "number") || !applied || std::abs(*applied) > 1e300 ||
      std::isnan(*applied))
    return;
  Reach& reach = reaches_[name];
  if (reach.least == reach.most || *applied < reach.least || *applied > reach.most) {
    const f64 extent = extent_for(*applied, is_whole_type(constant));
    reach = {std::max(*applied < 0 ? -extent : 0, constant.value("least", -extent)),
             std::min(extent, constant.value("most", extent))};
  }
  const f64 span = reach.most - reach.least;
  if (span <= 0) return;

  ImGui::SetCursorPosY(ImGui::GetCursorPosY() - scaled(6));
  const f64 shown = parse_number<f64>(texts_[name]).value_or(*applied);
  const std::optional<f64> share = track(name + " slider", (shown - reach.least) / span, {share_of_row(1), scaled(14)});
  if (ImGui::IsItemActivated()) gesture_ = std::make_shared<Gesture>(Gesture{name, constant.at("value")});
  if (share) {
    is_dragging_ = true;
    texts_[name] = value_text(reach.least + *share * span, span, is_whole_type(constant));
    if (follows_drag_ && gesture_->unanswered == 0 && !gesture_->was_refused && gesture_->sent != texts_[name])
      send(channel, constant, false);
  } else if (is_dragging_ && gesture_->name == name && gesture_->unanswered == 0) {
    is_dragging_ = false;
    if (gesture_->has_changed_model || constant.at("value") != texts_[name]) send(channel, constant, true);
  }
}

void ConstantsEditor::send(Channel& channel, const Json& constant, bool is_last) {
  const std::string name = constant.at("name");
  const command::Changes change{.settings = Settings{{name, texts_[name]}}};
  gesture_->sent = texts_[name];
  ++gesture_->unanswered;
  const auto take = [gesture = gesture_](const Json& /*answer*/) {
    --gesture->unanswered;
    gesture->has_changed_model = true;
  };
  const auto start_again = [&channel, change, is_last, gesture = gesture_](const std::string& error) {
    --gesture->unanswered;
    gesture->was_refused = true;
    if (!is_last) return;
    // A server takes no constants that need a fresh start.
    if (!channel.link().is_local()) return error == channel.status().error ? void() : channel.notify(error, true);
    channel.send(command::Reset{change},
                 [&channel](const Json& /*answer*/) { channel.notify("That change needed a fresh start"); });
  };
  channel.send(command::Set{change, gesture_->has_changed_model, !is_last}, take, start_again);
}

}  // namespace biota::viewer
