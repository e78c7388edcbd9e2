#include "dsl/rules/rle.hpp"

#include <algorithm>
#include <utility>

#include "dsl/rules/comment_line.hpp"
#include "dsl/rules/rule_file.hpp"
#include "dsl/rules/run_reader.hpp"

namespace biota::dsl::rules {
namespace {

bool starts_rule_file(std::string_view line) { return lower_case(line.substr(0, 5)) == "@rule"; }

class RleReader {
 public:
  explicit RleReader(TextLines& lines) : lines_(lines), runs_(lines, pattern_, 'p') {}

  Pattern read() {
    std::optional<std::string_view> line;
    while (!is_ended_ && (line = lines_.next())) {
      if (line->starts_with('#')) {
        read_comment(*line);
      } else if (data_lines_ == 0 && is_rle_header(*line)) {
        read_runs(read_header(*line));
      } else {
        read_runs(*line);
      }
    }
    runs_.finish();
    if (!is_ended_) check_unended();
    read_remainder();
    const std::optional<Place> place = extended_place_ ? extended_place_ : place_;
    pattern_.is_placed = place.has_value();
    if (place) pattern_.move((*place)[0], (*place)[1]);
    return std::move(pattern_);
  }

 private:
  void read_comment(std::string_view line) {
    const CommentLine comment(line);
    if (comment.tag == "cxrle") return read_extension(comment.rest);
    const std::optional<Place> place = read_place_or_rule(lines_, line, pattern_);
    if (!place || comment.rest.empty()) return;
    if (data_lines_ > 0) lines_.fail(line, "an RLE file has one place, which comes before its cells");
    if (place_ && place_ != place) lines_.warn(line, "this place replaces an earlier one");
    place_ = place;
  }

  /// Golly's "#CXRLE Pos=x,y Gen=n".
  void read_extension(std::string_view text) {
    const std::vector<std::string_view> words = words_of(text, " \t,=");
    for (std::size_t i = 0; i < words.size();) {
      const std::string key = lower_case(words[i]);
      const auto end = std::find_if(words.begin() + 1 + static_cast<std::ptrdiff_t>(i), words.end(),
                                    [](std::string_view word) { return is_letter(word[0]); });
      const std::size_t values = end - words.begin() - i - 1;
      if (key == "pos" && values == 2) {
        extended_place_ = Place{lines_.number(words[i + 1], -farthest, farthest, "a position"),
                                lines_.number(words[i + 2], -farthest, farthest, "a position")};
      } else if (key == "gen" && values == 1) {
        pattern_.set_generation(lines_, words[i + 1]);
      } else if (key == "pos" || key == "gen") {
        lines_.fail(words[i], "write these as Pos=X,Y and Gen=N, with plain whole numbers");
      } else {
        lines_.warn(words[i], "only Pos and Gen are read from this line");
      }
      i += 1 + values;
    }
  }

  /// Gives the runs that follow on the same line, as they do when a chat or a web page has joined the lines.
  std::string_view read_header(std::string_view line) {
    if (!header_.empty()) lines_.warn(line, "this header replaces an earlier one");
    header_ = line;
    std::string_view runs;
    if (const std::size_t mark = line.find_first_of("$!"); mark != std::string_view::npos) {
      const std::size_t gap = line.find_last_of(" \t", mark);
      if (gap != std::string_view::npos && !trim(line.substr(0, gap)).ends_with('=')) {
        runs = line.substr(gap);
        line = line.substr(0, gap);
      }
    }

    const std::size_t rule = std::min(lower_case(line).find("rule"), line.size());
    const std::vector<std::string_view> words = words_of(line.substr(0, rule), " \t,=");
    if (words.size() < 4 || words.size() % 2 != 0 || lower_case(words[2]) != "y")
      lines_.fail(line, "write this line as x = WIDTH, y = HEIGHT, rule = RULE");
    pattern_.frame = {0, 0, lines_.number(words[1], 0, farthest, "the width"),
                      lines_.number(words[3], 0, farthest, "the height")};
    for (std::size_t i = 4; i < words.size(); i += 2)
      lines_.warn(words[i], "'{}' is ignored: only x, y and rule are read from this line", words[i]);

    std::string_view text = line.substr(std::min(line.find_first_of(" \t=:", rule), line.size()));
    text.remove_prefix(std::min(text.find_first_not_of(" \t="), text.size()));
    if (text.starts_with(": ")) text.remove_prefix(1);
    pattern_.set_rule(lines_, text.substr(0, text.find_last_not_of(" \t,") + 1));
    return runs;
  }

  void read_runs(std::string_view text) {
    if (text.empty()) return;
    ++data_lines_;
    last_data_ = text;
    has_row_ends_ = has_row_ends_ || text.find('$') != std::string_view::npos;
    const std::optional<std::string_view> rest = runs_.read(text);
    is_ended_ = rest.has_value();
    if (rest) check_remark(trim(*rest));
  }

  /// The '!' is optional, but without it nothing shows that the file is whole.
  void check_unended() const {
    if (header_.empty() && data_lines_ == 0) throw Error("{} has comments, and no cells", lines_.source().name());
    if (header_.empty() && data_lines_ > 1 && !has_row_ends_)
      lines_.fail(last_data_, "this is neither RLE, whose rows end in '$', nor a picture of '.' and 'O'");
    const std::string_view last = data_lines_ > 0 ? last_data_.substr(last_data_.size() - 1) : header_;
    if (runs_.rows() < pattern_.frame.y1)
      lines_.fail(last, "the file ends after {} of its {}, so it is cut short. If it is whole, end it with '!'",
                  runs_.rows(), count_of(pattern_.frame.y1, "row"));
    if (data_lines_ > 0) lines_.warn(last, "no '!' ends the pattern, so the file may be cut short");
  }

  /// What follows the '!' is a remark, unless it looks like more cells.
  void check_remark(std::string_view text) {
    const bool is_runs =
        text.find('$') != std::string_view::npos && has_only(text, "0123456789$!.boABCDEFGHIJKLMNOPQRSTUVWX");
    const bool is_one_row = text.size() > 1 && text.ends_with('!') && has_only(text, "0123456789!bo");
    if ((is_rle_header(text) || is_runs || is_one_row) && !std::exchange(has_more_cells_, true))
      lines_.warn(text, "the pattern has ended at a '!', so these further cells are not read");
  }

  void read_remainder() {
    std::vector<u32> starts;
    while (const std::optional<std::string_view> line = lines_.next()) {
      if (starts_rule_file(*line)) starts.push_back(lines_.span_of(*line).begin);
      if (starts.empty()) check_remark(*line);
    }
    const Source& source = lines_.source();
    starts.push_back(source.text().size());
    // A few are enough for any pattern, and each is as long as the lines before it.
    constexpr std::size_t most_rule_files = 16;
    if (starts.size() > most_rule_files + 1)
      lines_.fail(source.text({starts[most_rule_files], starts[most_rule_files] + 1}),
                  "a pattern may bring at most {} rules with it", most_rule_files);
    for (std::size_t i = 0; i + 1 < starts.size(); ++i) {
      // The empty lines keep the places in its messages right.
      const std::string above(source.position(starts[i]).line - 1, '\n');
      pattern_.rule_files.emplace_back(source.name(), above + std::string(source.text({starts[i], starts[i + 1]})));
    }
    if (!pattern_.rule_files.empty()) check_rule_is_named(source.text({starts[0], starts[0] + 1}));
  }

  void check_rule_is_named(std::string_view first_rule_file) {
    if (!pattern_.rule) pattern_.rule = rule_name_in(pattern_.rule_files[0]);
    const std::string name = lower_case(trim(split(*pattern_.rule, ':')[0]));
    if (std::none_of(pattern_.rule_files.begin(), pattern_.rule_files.end(),
                     [&](const Source& file) { return lower_case(rule_name_in(file)) == name; }))
      lines_.warn(first_rule_file, "this rule is not used, since the pattern names '{}'", *pattern_.rule);
  }

  TextLines& lines_;
  Pattern pattern_;
  RunReader runs_;
  std::optional<Place> place_;
  std::optional<Place> extended_place_;
  std::string_view header_;
  std::string_view last_data_;
  i64 data_lines_ = 0;
  bool has_row_ends_ = false;
  bool is_ended_ = false;
  bool has_more_cells_ = false;
};

}  // namespace

bool is_rle_header(std::string_view line) {
  // A program in another language may start with an assignment to x.
  if (!(line.starts_with('x') || line.starts_with('X')) || !trim(line.substr(1)).starts_with('=') ||
      line.find(';') != std::string_view::npos)
    return false;
  const std::vector<std::string_view> words = words_of(line, " \t=");
  return line.find(',') != std::string_view::npos || (words.size() > 2 && lower_case(words[2]) == "y");
}

Pattern read_rle(TextLines& lines) { return RleReader(lines).read(); }

}  // namespace biota::dsl::rules
