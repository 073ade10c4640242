/* Named results, which the binding turns into a Lua table. */
#ifndef EPD_BASE_FACTS_H
#define EPD_BASE_FACTS_H

#include "base/util.h"

enum { EPD_MAX_FACTS = 16, EPD_FACT_SIZE = 128 };

typedef struct {
    const char *name; /* a literal */
    enum { EPD_FACT_TEXT, EPD_FACT_INT, EPD_FACT_REAL } kind;
    char text[EPD_FACT_SIZE];
    double number;
} epd_fact;

typedef struct {
    epd_fact items[EPD_MAX_FACTS];
    size_t count;
} epd_facts;

void epd_facts_text(epd_facts *facts, const char *name, const char *format, ...) EPD_PRINTF(3);
void epd_facts_hex(epd_facts *facts, const char *name, epd_bytes bytes);
void epd_facts_int(epd_facts *facts, const char *name, int value);
void epd_facts_real(epd_facts *facts, const char *name, double value);

#endif
