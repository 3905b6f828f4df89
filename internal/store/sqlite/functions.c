// go-sqlite3 leaves SQLite's mathematical functions out unless it is built with
// a tag, and calling back into Go for each row is slow.
#include <math.h>
#include <stddef.h>
#include "abi.h"

static int is_number(sqlite3_value *value) {
  int type = sqlite3_value_numeric_type(value);
  return type == SQLITE_INTEGER || type == SQLITE_FLOAT;
}

static void unary(sqlite3_context *out, int argc, sqlite3_value **argv) {
  double (*function)(double) = sqlite3_user_data(out);
  if (is_number(argv[0])) sqlite3_result_double(out, function(sqlite3_value_double(argv[0])));
}

static void power(sqlite3_context *out, int argc, sqlite3_value **argv) {
  if (is_number(argv[0]) && is_number(argv[1]))
    sqlite3_result_double(out, pow(sqlite3_value_double(argv[0]), sqlite3_value_double(argv[1])));
}

// As in SQLite's own, the logarithm of zero is NULL.
static double natural_log(double x) { return x > 0 ? log(x) : NAN; }
static double binary_log(double x) { return x > 0 ? log2(x) : NAN; }
static double decimal_log(double x) { return x > 0 ? log10(x) : NAN; }

int register_functions(sqlite3 *db) {
  static const struct {
    const char *name;
    double (*function)(double);
  } functions[] = {
      {"ln", natural_log}, {"log2", binary_log}, {"log10", decimal_log}, {"exp", exp},
      {"sqrt", sqrt},      {"floor", floor},     {"ceil", ceil},
  };
  const int flags = SQLITE_UTF8 | SQLITE_DETERMINISTIC;
  int status = sqlite3_create_function(db, "pow", 2, flags, NULL, power, NULL, NULL);
  for (size_t i = 0; status == SQLITE_OK && i < sizeof functions / sizeof *functions; i++)
    status = sqlite3_create_function(db, functions[i].name, 1, flags, functions[i].function, unary, NULL, NULL);
  return status;
}
