#include "base/hex.h"

#include <ctype.h>
#include <string.h>

static int digit_value(char digit)
{
    return digit <= '9' ? digit - '0' : (digit | ('a' ^ 'A')) - 'a' + 10;
}

bool epd_hex_parse(const char *text, uint8_t *bytes, size_t size, size_t *length)
{
    for (*length = 0; *(text += strspn(text, " \t\r\n,:")); text += 2) {
        if (text[0] == '0' && (text[1] == 'x' || text[1] == 'X'))
            text += 2;
        if (*length == size || !isxdigit((uint8_t)text[0]) || !isxdigit((uint8_t)text[1]))
            return false;
        bytes[(*length)++] = (uint8_t)(digit_value(text[0]) << 4 | digit_value(text[1]));
    }
    return true;
}
