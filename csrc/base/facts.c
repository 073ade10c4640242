#include "base/facts.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

static epd_fact *add(epd_facts *facts, epd_fact fact)
{
    assert(facts->count < EPD_MAX_FACTS);
    facts->items[facts->count] = fact;
    return &facts->items[facts->count++];
}

void epd_facts_text(epd_facts *facts, const char *name, const char *format, ...)
{
    epd_fact *fact = add(facts, (epd_fact){.name = name, .kind = EPD_FACT_TEXT});
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fact->text, sizeof fact->text, format, arguments);
    va_end(arguments);
}

void epd_facts_hex(epd_facts *facts, const char *name, epd_bytes bytes)
{
    epd_fact *fact = add(facts, (epd_fact){.name = name, .kind = EPD_FACT_TEXT});
    epd_text text = EPD_TEXT(fact->text);
    epd_text_add_hex(&text, bytes);
}

void epd_facts_int(epd_facts *facts, const char *name, int value)
{
    add(facts, (epd_fact){.name = name, .kind = EPD_FACT_INT, .number = value});
}

void epd_facts_real(epd_facts *facts, const char *name, double value)
{
    add(facts, (epd_fact){.name = name, .kind = EPD_FACT_REAL, .number = value});
}
