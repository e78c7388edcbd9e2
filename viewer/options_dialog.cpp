#include "viewer/options_dialog.hpp"

#include "base/text.hpp"
#include "viewer/messages.hpp"
#include "viewer/ui/widgets.hpp"

namespace biota::viewer {

using OptionKind = host::model::OptionSpec::Kind;

void OptionsDialog::open() {
  channel_.send(command::Options{}, [this](const Json& answer) {
    open_ = true;
    title_ = answer.at("title");
    languages_.clear();
    language_ = 0;
    for (const host::model::Language* language : host::languages::all()) {
      if (answer.at("language") == language->name()) language_ = static_cast<int>(languages_.size());
      languages_.emplace_back(language->name());
    }
    const std::vector<std::pair<std::string, std::string>> options = answer.at("options");
    lay_out_rows({options.begin(), options.end()});
  });
}

void OptionsDialog::lay_out_rows(const decltype(host::model::Request::options)& given) {
  rows_.clear();
  for (const host::model::OptionSpec& spec : host::languages::named(languages_[language_]).options()) {
    const auto [first, end] = given.equal_range(spec.name);
    for (auto option = first; option != end; ++option) rows_.push_back({spec, option->second});
    const bool can_be_added = first == end || (spec.kind == OptionKind::repeated && spec.belongs_to.empty());
    if (spec.kind != OptionKind::output && can_be_added) rows_.push_back({spec});
  }
}

decltype(host::model::Request::options) OptionsDialog::given() const {
  decltype(host::model::Request::options) options;
  for (const Row& row : rows_) {
    if (row.value) options.emplace(row.spec.name, *row.value);
  }
  return options;
}

void OptionsDialog::show_row(Row& row) {
  const std::string name(row.spec.name);
  ImGui::BeginGroup();
  row_name(name);
  if (row.spec.kind == OptionKind::flag) {
    if (bool is_given = row.value.has_value(); checkbox("##" + name, is_given))
      row.value = is_given ? std::optional<std::string>("") : std::nullopt;
  } else if (row.spec.value_name.find('|') != std::string_view::npos) {
    const std::vector<std::string_view> words = split(row.spec.value_name, '|');
    std::vector<std::string> choices{"the usual"};
    choices.insert(choices.end(), words.begin(), words.end());
    auto chosen = static_cast<int>(std::ranges::find(choices, row.value.value_or(choices[0])) - choices.begin());
    if (drop_down(name, choices, chosen)) row.value = chosen > 0 ? std::optional(choices[chosen]) : std::nullopt;
  } else {
    std::string text = row.value.value_or("");
    text_box(name, text, 0, row.spec.value_name);
    if (ImGui::IsItemEdited()) row.value = trim(text).empty() ? std::nullopt : std::optional<std::string>(trim(text));
  }
  ImGui::EndGroup();
  if (ImGui::IsItemHovered() && !ImGui::IsAnyItemActive()) tip(in_own_words(row.spec.help));
}

void OptionsDialog::show() {
  if (!begin_dialog("options", open_)) return;
  label(fmt::format("{} for {}", options_name, title_), Font::heading);
  const float needed = static_cast<float>(rows_.size() + 1) * ImGui::GetFrameHeightWithSpacing();
  begin_region("rows", {dialog_width(440), std::min(needed, ImGui::GetIO().DisplaySize.y - scaled(120))}, false);
  row_name("language");
  if (drop_down("language", languages_, language_)) lay_out_rows(given());
  for (Row& row : rows_) {
    ImGui::PushID(&row);
    show_row(row);
    ImGui::PopID();
  }
  ImGui::EndChild();
  if (button("Start with these", 0, true)) {
    channel_.send(command::Reopen{languages_[language_], given()});
    open_ = false;
  }
  ImGui::SameLine();
  if (button("Cancel")) open_ = false;
  ImGui::EndPopup();
}

}  // namespace biota::viewer
