// The genomes of a search as a table.
#include "host/evolu/search.hpp"
#include "host/model/population.hpp"

namespace biota::host::evolu {
namespace {

class GenomeTable final : public model::Population {
 public:
  explicit GenomeTable(Search& search) : search_(search) {}

  model::Columns read() override {
    model::ByteStrings genomes;
    model::IntColumn lengths;
    search_.for_genomes([&](u64 /*first*/, const std::vector<Genome>& some) {
      for (const Genome& genome : some) lengths.values.push_back(std::ssize(genomes.emplace_back(genome)));
    });
    return {{"genome", genomes}, {"length", lengths}, {"score", model::IntColumn{search_.scores()}}};
  }

  std::vector<std::pair<std::string, Form>> written_columns() const override {
    return {{"genome", Form::byte_strings}};
  }

  void write(const model::Columns& columns) override {
    search_.replace_genomes(std::get<model::ByteStrings>(columns[0].second));
  }

 private:
  Search& search_;
};

}  // namespace

std::unique_ptr<model::Population> Search::population() { return std::make_unique<GenomeTable>(*this); }

}  // namespace biota::host::evolu
