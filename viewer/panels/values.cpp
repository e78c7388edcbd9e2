#include "viewer/panels/values.hpp"

namespace biota::viewer {

bool value_row(const Json& described, std::string& text) {
  const std::string name = described.at("name");
  row_name(name);
  if (described.at("type") == "boolean") {
    bool value = text == "true";
    const bool changed = checkbox("##" + name, value);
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
  if (constants != described_) {
    described_ = constants;
    for (const Json& constant : constants) texts_[constant.at("name")] = constant.at("value");
  }
  ImGui::PushID("constants");
  for (const Json& constant : constants) {
    const std::string name = constant.at("name");
    if (!value_row(constant, texts_[name]) || constant.at("value") == texts_[name]) continue;
    const command::Changes change{.settings = Settings{{name, texts_[name]}}};
    channel.send(command::Set{change}, {}, [&channel, change](const std::string& /*error*/) {
      channel.send(command::Reset{change},
                   [&channel](const Json& /*answer*/) { channel.notify("That change needed a fresh start"); });
    });
  }
  ImGui::PopID();
}

}  // namespace biota::viewer
