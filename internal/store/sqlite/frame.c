#include "frame.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  enum frame_type type;
  void *data;
  int64_t *ends;
  // A key column's index, built on first use: the rows that hold key k are
  // order[start[k]] up to order[start[k+1]].
  int32_t *start, *order;
  int32_t distinct;
} column;

struct frame {
  char *schema;
  int keys, rows;
  column columns[FRAME_MAX_COLUMNS];
};

typedef struct {
  sqlite3_vtab base;
  frame *frame;
} table;

typedef struct {
  sqlite3_vtab_cursor base;
  frame *frame;
  const int32_t *order; // NULL for the order of loading
  int at, end;
} cursor;

static void clear_column(column *c) {
  free(c->data);
  free(c->ends);
  free(c->start);
  free(c->order);
  *c = (column){0};
}

static void *copy_of(const void *data, size_t size) {
  void *copy = malloc(size + 1);
  return copy && size ? memcpy(copy, data, size) : copy;
}

int frame_set(frame *f, int index, enum frame_type type, int rows, const void *data, size_t size, const int64_t *ends) {
  column *c = &f->columns[index];
  clear_column(c);
  c->type = type;
  c->data = copy_of(data, size);
  c->ends = copy_of(ends, ends ? rows * sizeof *ends : 0);
  int ok = c->data && c->ends;
  f->rows = ok ? rows : 0;
  return ok;
}

// build_index is a stable counting sort.
static int build_index(column *c, int rows) {
  const int32_t *keys = c->data;
  c->distinct = 0;
  for (int row = 0; row < rows; row++)
    if (keys[row] >= c->distinct) c->distinct = keys[row] + 1;
  free(c->order);
  if (!(c->order = malloc((rows + 1) * sizeof *c->order))) return 0;
  if (!(c->start = calloc(c->distinct + 2, sizeof *c->start))) return 0;
  for (int row = 0; row < rows; row++) c->start[keys[row] + 2]++;
  for (int key = 2; key < c->distinct + 2; key++) c->start[key] += c->start[key - 1];
  for (int row = 0; row < rows; row++) c->order[c->start[keys[row] + 1]++] = row;
  return 1;
}

// The plan number is 0 for a plain scan, or 1 + the key column to go by.
static int best_index(sqlite3_vtab *vtab, sqlite3_index_info *info) {
  int keys = ((table *)vtab)->frame->keys;
  for (int i = 0; i < info->nConstraint; i++) {
    int index = info->aConstraint[i].iColumn;
    if (info->aConstraint[i].usable && info->aConstraint[i].op == SQLITE_INDEX_CONSTRAINT_EQ && index >= 0 && index < keys) {
      info->idxNum = 1 + index;
      info->aConstraintUsage[i].argvIndex = 1;
      info->aConstraintUsage[i].omit = 1;
      info->estimatedCost = info->estimatedRows = 4;
      return SQLITE_OK;
    }
  }
  if (info->nOrderBy == 1 && !info->aOrderBy[0].desc && info->aOrderBy[0].iColumn >= 0 && info->aOrderBy[0].iColumn < keys) {
    info->idxNum = 1 + info->aOrderBy[0].iColumn;
    info->orderByConsumed = 1;
  }
  info->estimatedCost = info->estimatedRows = 2000;
  return SQLITE_OK;
}

static int filter(sqlite3_vtab_cursor *base, int plan, const char *unused, int argc, sqlite3_value **argv) {
  cursor *cur = (cursor *)base;
  cur->order = NULL;
  cur->at = 0;
  cur->end = cur->frame->rows;
  if (plan == 0) return SQLITE_OK;

  column *c = &cur->frame->columns[plan - 1];
  if (!c->start && !build_index(c, cur->frame->rows)) return SQLITE_NOMEM;
  cur->order = c->order;
  if (argc == 0) return SQLITE_OK;

  int type = sqlite3_value_numeric_type(argv[0]);
  double key = type == SQLITE_INTEGER || type == SQLITE_FLOAT ? sqlite3_value_double(argv[0]) : -1;
  if (key >= 0 && key < c->distinct && key == (int32_t)key) {
    cur->at = c->start[(int32_t)key];
    cur->end = c->start[(int32_t)key + 1];
  } else {
    cur->end = 0;
  }
  return SQLITE_OK;
}

static int current_row(const cursor *cur) { return cur->order ? cur->order[cur->at] : cur->at; }

static int read_column(sqlite3_vtab_cursor *base, sqlite3_context *out, int index) {
  const column *c = &((cursor *)base)->frame->columns[index];
  int row = current_row((cursor *)base);
  if (!c->data) return SQLITE_OK;
  switch (c->type) {
  case FRAME_INT32: sqlite3_result_int64(out, ((int32_t *)c->data)[row]); break;
  case FRAME_INT64: sqlite3_result_int64(out, ((int64_t *)c->data)[row]); break;
  case FRAME_FLOAT64: sqlite3_result_double(out, ((double *)c->data)[row]); break; // NaN becomes NULL
  case FRAME_TEXT:
  case FRAME_BLOB: {
    int64_t begin = row ? c->ends[row - 1] : 0;
    const char *bytes = (char *)c->data + begin;
    if (c->type == FRAME_TEXT) sqlite3_result_text(out, bytes, c->ends[row] - begin, SQLITE_STATIC);
    else sqlite3_result_blob(out, bytes, c->ends[row] - begin, SQLITE_STATIC);
  }
  }
  return SQLITE_OK;
}

static int read_rowid(sqlite3_vtab_cursor *base, long long *rowid) {
  *rowid = current_row((cursor *)base);
  return SQLITE_OK;
}

static int advance(sqlite3_vtab_cursor *base) {
  ((cursor *)base)->at++;
  return SQLITE_OK;
}

static int at_end(sqlite3_vtab_cursor *base) { return ((cursor *)base)->at >= ((cursor *)base)->end; }

static int open_cursor(sqlite3_vtab *vtab, sqlite3_vtab_cursor **out) {
  cursor *cur = calloc(1, sizeof *cur);
  if (!cur) return SQLITE_NOMEM;
  cur->frame = ((table *)vtab)->frame;
  *out = &cur->base;
  return SQLITE_OK;
}

static int close_cursor(sqlite3_vtab_cursor *cur) {
  free(cur);
  return SQLITE_OK;
}

static int connect_table(sqlite3 *db, void *f, int argc, const char *const *argv, sqlite3_vtab **out, char **error) {
  int status = sqlite3_declare_vtab(db, ((frame *)f)->schema);
  if (status != SQLITE_OK) return status;
  table *t = calloc(1, sizeof *t);
  if (!t) return SQLITE_NOMEM;
  t->frame = f;
  *out = &t->base;
  return SQLITE_OK;
}

static int disconnect_table(sqlite3_vtab *vtab) {
  free(vtab);
  return SQLITE_OK;
}

static void destroy_frame(void *pointer) {
  frame *f = pointer;
  for (int i = 0; i < FRAME_MAX_COLUMNS; i++) clear_column(&f->columns[i]);
  free(f->schema);
  free(f);
}

// With no xCreate the module is its own one table, so it needs no CREATE
// statement and works on a read-only database.
static const sqlite3_module module = {
    .iVersion = 1,
    .xConnect = connect_table,
    .xBestIndex = best_index,
    .xDisconnect = disconnect_table,
    .xOpen = open_cursor,
    .xClose = close_cursor,
    .xFilter = filter,
    .xNext = advance,
    .xEof = at_end,
    .xColumn = read_column,
    .xRowid = read_rowid,
};

frame *frame_declare(sqlite3 *db, const char *name, const char *schema, int keys) {
  frame *f = calloc(1, sizeof *f);
  if (!f) return NULL;
  f->keys = keys;
  if (!(f->schema = copy_of(schema, strlen(schema) + 1))) {
    free(f);
    return NULL;
  }
  return sqlite3_create_module_v2(db, name, &module, f, destroy_frame) == SQLITE_OK ? f : NULL;
}
