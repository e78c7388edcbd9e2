// The options of a model's language, which the command line has as flags: its dialect, its size, its rule and the like.
#pragma once

#include "viewer/channel.hpp"

namespace biota::viewer {

class OptionsDialog {
 public:
  explicit OptionsDialog(Channel& channel) : channel_(channel) {}

  /// For the model that last failed to open, or else the present one.
  void open();
  bool is_open() const { return open_; }
  /// Once a frame.
  void show();

 private:
  struct Row {
    host::model::OptionSpec spec;
    /// Nothing if it is not given.
    std::optional<std::string> value;
  };

  /// Of the chosen language: a row for each value that is given, and one for each option that can be added.
  void lay_out_rows(const decltype(host::model::Request::options)& given);
  decltype(host::model::Request::options) given() const;
  static void show_row(Row& row);

  Channel& channel_;
  bool open_ = false;
  std::string title_;
  std::vector<std::string> languages_;
  int language_ = 0;
  std::vector<Row> rows_;
};

}  // namespace biota::viewer
