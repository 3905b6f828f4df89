// The part of SQLite's stable C interface that this package calls. go-sqlite3
// links the library in but does not publish its header.
#ifndef SECONDPASS_ABI_H
#define SECONDPASS_ABI_H

#include <stdint.h>

#define SQLITE_OK 0
#define SQLITE_NOMEM 7
#define SQLITE_INTEGER 1
#define SQLITE_FLOAT 2
#define SQLITE_NULL 5
#define SQLITE_UTF8 1
#define SQLITE_DETERMINISTIC 0x800
#define SQLITE_INDEX_CONSTRAINT_EQ 2
#define SQLITE_CONFIG_MEMSTATUS 9
#define SQLITE_STATIC ((void (*)(void *))0)

typedef struct sqlite3 sqlite3;
typedef struct sqlite3_stmt sqlite3_stmt;
typedef struct sqlite3_context sqlite3_context;
typedef struct sqlite3_value sqlite3_value;
typedef struct sqlite3_module sqlite3_module;

typedef struct {
  const sqlite3_module *pModule;
  int nRef;
  char *zErrMsg;
} sqlite3_vtab;

typedef struct {
  sqlite3_vtab *pVtab;
} sqlite3_vtab_cursor;

typedef struct {
  int nConstraint;
  struct { int iColumn; unsigned char op, usable; int iTermOffset; } *aConstraint;
  int nOrderBy;
  struct { int iColumn; unsigned char desc; } *aOrderBy;
  struct { int argvIndex; unsigned char omit; } *aConstraintUsage;
  int idxNum;
  char *idxStr;
  int needToFreeIdxStr;
  int orderByConsumed;
  double estimatedCost;
  long long estimatedRows;
} sqlite3_index_info;

// Version 1 of the module interface.
struct sqlite3_module {
  int iVersion;
  void *xCreate;
  int (*xConnect)(sqlite3 *, void *, int, const char *const *, sqlite3_vtab **, char **);
  int (*xBestIndex)(sqlite3_vtab *, sqlite3_index_info *);
  int (*xDisconnect)(sqlite3_vtab *);
  void *xDestroy;
  int (*xOpen)(sqlite3_vtab *, sqlite3_vtab_cursor **);
  int (*xClose)(sqlite3_vtab_cursor *);
  int (*xFilter)(sqlite3_vtab_cursor *, int, const char *, int, sqlite3_value **);
  int (*xNext)(sqlite3_vtab_cursor *);
  int (*xEof)(sqlite3_vtab_cursor *);
  int (*xColumn)(sqlite3_vtab_cursor *, sqlite3_context *, int);
  int (*xRowid)(sqlite3_vtab_cursor *, long long *);
  void *xUpdate, *xBegin, *xSync, *xCommit, *xRollback, *xFindFunction, *xRename;
};

int sqlite3_config(int, ...);
int sqlite3_create_module_v2(sqlite3 *, const char *, const sqlite3_module *, void *, void (*)(void *));
int sqlite3_declare_vtab(sqlite3 *, const char *);
int sqlite3_create_function(sqlite3 *, const char *, int, int, void *,
                            void (*)(sqlite3_context *, int, sqlite3_value **), void *, void *);
void *sqlite3_user_data(sqlite3_context *);
int sqlite3_value_numeric_type(sqlite3_value *);
double sqlite3_value_double(sqlite3_value *);
void sqlite3_result_int64(sqlite3_context *, long long);
void sqlite3_result_double(sqlite3_context *, double);
void sqlite3_result_text(sqlite3_context *, const char *, int, void (*)(void *));
void sqlite3_result_blob(sqlite3_context *, const void *, int, void (*)(void *));
int sqlite3_prepare_v2(sqlite3 *, const char *, int, sqlite3_stmt **, const char **);
int sqlite3_bind_parameter_count(sqlite3_stmt *);
const char *sqlite3_bind_parameter_name(sqlite3_stmt *, int);
int sqlite3_db_readonly(sqlite3 *, const char *);
int sqlite3_finalize(sqlite3_stmt *);

#endif
