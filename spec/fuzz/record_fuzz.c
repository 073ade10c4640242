/* A display's record. It gets the right hash, or nothing behind that check would be reached. */
#include <inttypes.h>
#include <stdio.h>

#include "base/buffer.h"
#include "driver/record.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char check[9];
    epd_error err;
    epd_buffer file = {0};
    epd_record record = {0};
    snprintf(check, sizeof check, "%08" PRIx32, epd_hash(EPD_HASH_START, data, size));
    if (epd_buffer_append(&file, data, size, &err) && epd_buffer_append(&file, check, 8, &err))
        epd_record_parse(epd_buffer_bytes(&file), &record, &err);
    epd_image_free(&record.picture);
    epd_buffer_free(&file);
    return 0;
}
