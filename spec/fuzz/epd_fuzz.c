#include "format/epd.h"
#include "spec/fuzz/decoder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_decoder(epd_decode_epd, "epd", (epd_bytes){data, size});
}
