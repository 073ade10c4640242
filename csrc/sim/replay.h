/* Feeds a capture, a text trace or a VCD file, to a model. */
#ifndef EPD_SIM_REPLAY_H
#define EPD_SIM_REPLAY_H

#include "base/buffer.h"
#include "sim/wire.h"
#include "trace/vcd.h"

/* `story` gets a line for each command and pin change: nanoseconds, a blank, and the words.
 * The wire, which must be new, is of no use afterwards but for its glass and its violations. */
bool epd_replay(FILE *capture, const epd_channels *channels, epd_wire *wire,
                epd_describer *describe, epd_buffer *story, epd_error *err);

#endif
