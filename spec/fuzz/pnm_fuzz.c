#include "format/pnm.h"
#include "spec/fuzz/decoder.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_decoder(epd_decode_pnm, "pnm", (epd_bytes){data, size});
}
