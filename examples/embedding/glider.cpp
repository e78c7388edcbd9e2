// Puts a glider on an empty plane, and finds it again after 400 generations.
#include <biota/biota.hpp>
#include <iostream>

int main() try {
  biota::Options options;
  options.options = {{"rule", "B3/S23"}, {"soup", "0"}};
  biota::Model life = biota::Model::open("", options);
  const std::string field = life.field_names().front();
  life.set_field(field, {3, 3, std::vector<std::uint8_t>{0, 1, 0, 0, 0, 1, 1, 1, 1}});

  life.advance(400);
  const biota::Field cells = life.field(field);
  std::cout << "on " << life.backend() << " the glider is at " << cells.first_x << ", " << cells.first_y << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
