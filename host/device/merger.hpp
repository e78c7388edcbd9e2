// Lets many small runs share a GPU's launches, whatever their language.
//
// Each run has a thread, and a Device of its own that only queues what it is asked. When every run is waiting for a
// result, the queues are carried out together: launches of one kernel become one launch, and small copies become one
// copy and a kernel that scatters it. So the launches and waits of a step are those of one run, however many there
// are.
#pragma once

#include "host/device/device.hpp"

namespace biota::host::device {

class Merger {
 public:
  virtual ~Merger() = default;

  /// For one thread. The others wait for it to ask for a result, or to let go of this.
  virtual std::shared_ptr<Device> join() = 0;
  /// After `leave`, the others do not wait for one device, which must have nothing queued and be left alone until
  /// `enter`.
  virtual void leave() = 0;
  virtual void enter() = 0;
};

std::shared_ptr<Merger> merge_launches_on(std::shared_ptr<Device> device);

}  // namespace biota::host::device
