// A model's fields, in the public interface's terms.
#include "api/fields.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "host/model/simulation.hpp"

namespace biota {
namespace {

int place_of_field(const Model& model, const std::string& name) {
  const std::vector<std::string> names = model.field_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (names.empty()) throw UsageError("a {} model has no fields", model.kind());
  if (found == names.end()) throw UsageError("there is no field '{}', only {}", name, list_words(names));
  return static_cast<int>(found - names.begin());
}

Field public_form(host::model::FieldBlock block) {
  return {block.place.rows, block.place.columns, std::move(block.values), block.place.first_x, block.place.first_y};
}

}  // namespace

std::vector<std::string> Model::field_names() const {
  const std::unique_ptr<host::model::Fields> fields = simulation().fields();
  return fields ? fields->names() : std::vector<std::string>();
}

Field outline_of_field(const Model& model, const std::string& name) {
  const int place = place_of_field(model, name);
  return public_form(model.simulation().fields()->outline(place));
}

Field Model::field(const std::string& name) {
  const int place = place_of_field(*this, name);
  return public_form(simulation().fields()->read(place));
}

void Model::set_field(const std::string& name, const Field& field) {
  const int place = place_of_field(*this, name);
  simulation().fields()->write(place, {field.rows, field.columns, field.first_x, field.first_y}, field.values);
}

}  // namespace biota
