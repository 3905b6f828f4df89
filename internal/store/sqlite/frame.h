// A frame is a read-only virtual table over column arrays in memory. Filling
// one costs a copy a column, where inserting its rows would cost a cgo call and
// a B-tree descent each.
#ifndef SECONDPASS_FRAME_H
#define SECONDPASS_FRAME_H

#include <stddef.h>
#include "abi.h"

enum { FRAME_MAX_COLUMNS = 16 };
enum frame_type { FRAME_INT32, FRAME_INT64, FRAME_FLOAT64, FRAME_TEXT, FRAME_BLOB };

typedef struct frame frame;

// frame_declare makes a table that lives as long as db. Its first keys columns
// must be loaded as small non-negative FRAME_INT32s; they can be searched and
// grouped by without sorting.
frame *frame_declare(sqlite3 *db, const char *name, const char *schema, int keys);

// frame_set copies one column in. For text and blobs, ends holds where each
// row stops in data. It returns 0 when out of memory.
int frame_set(frame *f, int column, enum frame_type type, int rows, const void *data, size_t size, const int64_t *ends);

#endif
