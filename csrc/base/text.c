#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

epd_text epd_text_start(char *chars, size_t size)
{
    chars[0] = '\0';
    return (epd_text){chars, size, 0};
}

void epd_text_add(epd_text *text, const char *format, ...)
{
    size_t room = text->size - text->length;
    va_list arguments;
    va_start(arguments, format);
    int wanted = vsnprintf(text->chars + text->length, room, format, arguments);
    va_end(arguments);
    text->length += wanted > 0 ? EPD_MIN((size_t)wanted, room - 1) : 0;
}

void epd_text_add_item(epd_text *text, const char *item)
{
    epd_text_add(text, "%s%s", text->length ? ", " : "", item);
}

void epd_text_add_hex(epd_text *text, epd_bytes bytes)
{
    for (size_t i = 0; i < bytes.length; i++)
        epd_text_add(text, "%s%02X", i ? " " : "", bytes.data[i]);
}

void epd_text_add_printable(epd_text *text, epd_bytes bytes)
{
    for (size_t i = 0; i < bytes.length && bytes.data[i]; i++)
        epd_text_add(text, "%c",
                     bytes.data[i] >= ' ' && bytes.data[i] <= '~' ? bytes.data[i] : '?');
}
