// The reference's world as running code sees it: who sees which write, and when.
#pragma once

#include <map>
#include <set>

#include "host/simulanka/shapes.hpp"
#include "host/simulanka/world.hpp"

namespace biota::host::simulanka {

/// A limit of the language that a running program has passed.
struct Fault {
  Span span;
  std::string message;
  std::string help;
};

class Stage {
 public:
  explicit Stage(const Program& program) : world(program) {}

  /// Until `end_step`, writes are seen only by their writer, as the update mode `snapshot` has it.
  void begin_snapshot();
  void begin_run(i32 self);
  void end_step();
  /// Those spawned join the world.
  void admit();

  /// Of an individual, or 0 for any other value.
  i32 slot_of(Value who) const;
  Value read(i32 slot, int property) const;
  void write(i32 slot, int property, Value value);
  Value find(i32 x, i32 y);
  void spawn(const std::vector<Value>& properties, Span where);

  /// Empty for anything but a list.
  const List& items(Value list) const;
  List& items_to_change(Value list);

  World world;
  /// As printing.hpp takes it.
  std::vector<Value> output;
  std::vector<Shape> shapes;
  /// The statements that may still be run, for a caller that would rather give up than wait.
  u64 patience = ~u64{0};

 private:
  struct Write {
    i32 slot;
    int property;
    Value value;
  };

  std::set<i32>& standing_with(i32 slot);

  i32 self_ = 0;
  /// The world as the step began. Empty outside a snapshot.
  std::vector<Value> before_;
  std::vector<Write> writes_;
  i32 first_new_list_ = 0;
  std::map<i32, List> own_lists_;
  std::map<i32, List> changed_lists_;
  std::vector<Value> spawned_;
  /// Made when it is first needed.
  std::optional<std::map<std::pair<i32, i32>, std::set<i32>>> positions_;
};

}  // namespace biota::host::simulanka
