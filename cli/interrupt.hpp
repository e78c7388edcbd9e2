// SIGINT and SIGTERM as a request to stop between steps.
#pragma once

namespace biota::cli {

/// From now on the first signal is only noted. Another, a second or more later, ends the process at once.
void catch_interrupts();

bool interrupt_requested();

}  // namespace biota::cli
