/* Sends a transport block through the library and back, and passes it bad arguments. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bittrue.h"

#define CHECK(holds) \
  if (!(holds)) return printf("line %d: %s: %s\n", __LINE__, #holds, bt_error()), 1
#define REFUSED(call, cause) CHECK((call) == -1 && strstr(bt_error(), cause))

enum { TBS = 7000, G = 6000, QM = 4, SEED = 12345 };

static int32_t block[TBS], symbols[3 * G / QM];

/* Sends one redundancy version, without noise. The mapper's output has 4 more fractional bits than
 * the demapper's input. */
static int32_t transmit(bt_model *model, int32_t rv) {
  bt_encode_transport(model, block, TBS, G, QM, 1, rv, 0);
  bt_scramble(model, bt_result(model), G, SEED);
  if (bt_modulate(model, bt_result(model), G, QM) != 2 * G / QM) return -1;
  for (int n = 0; n < G / QM; n++) {
    symbols[3 * n] = bt_get(model, 2 * n) / 16;
    symbols[3 * n + 1] = bt_get(model, 2 * n + 1) / 16;
    symbols[3 * n + 2] = 10 * 256;
  }
  bt_demap(model, symbols, 3 * G / QM, QM);
  bt_descramble(model, bt_result(model), G, SEED);
  return bt_decode_transport(model, bt_result(model), G, 2, 0, TBS, QM, 1, rv, 0);
}

/* The argument is the number of calls with odd settings. */
int main(int argc, char **argv) {
  CHECK(argc == 2);
  CHECK(!bt_open("defualt", NULL) && strstr(bt_error(), "did you mean default?"));
  CHECK(!bt_open(NULL, "llr_bits=99") && strstr(bt_error(), "llr_bits"));
  bt_model *model = bt_open("default", "llr_bits=5 iterations=6");
  CHECK(model && bt_design_value(model, "llr_bits") == 5);

  /* The published check value of CRC-24/LTE-A for "123456789" is cde703. */
  for (int n = 0; n < 72; n++) bt_push(model, "123456789"[n / 8] >> (7 - n % 8) & 1);
  CHECK(bt_crc_attach(model, NULL, 72, BT_CRC24A) == 96);
  for (int n = 0; n < 24; n++) CHECK(bt_get(model, 72 + n) == (0xcde703 >> (23 - n) & 1));

  int32_t sent[96], soft[300];
  memcpy(sent, bt_result(model), sizeof sent);
  CHECK(bt_turbo_encode(model, sent, 96) == 300);
  for (int n = 0; n < 300; n++) soft[n] = bt_get(model, n) != (n % 29 == 0) ? -9 : 9;
  CHECK(bt_turbo_decode(model, soft, 300, 0, BT_CRC24A, 0) == 96);
  CHECK(bt_crc_ok(model) == 1 && bt_iterations(model) == 6);
  for (int n = 0; n < 96; n++) CHECK(bt_get(model, n) == sent[n] && (bt_get_soft(model, n) < 0) == sent[n]);

  /* Two code blocks at a rate over 1, so that only both transmissions together decode. */
  for (int n = 0; n < TBS; n++) block[n] = rand() & 1;
  CHECK(transmit(model, 0) == TBS && bt_crc_ok(model) == 0);
  CHECK(transmit(model, 2) == TBS && bt_crc_ok(model) == 1);
  CHECK(memcmp(bt_result(model), block, sizeof block) == 0);
  CHECK(bt_flush(model, 2) == 0 && transmit(model, 2) == TBS && bt_crc_ok(model) == 0);

  REFUSED(bt_turbo_encode(model, sent, 41), "41");
  CHECK(bt_get(model, 0) == BT_NO_VALUE && bt_crc_ok(model) == -1);
  REFUSED(bt_turbo_encode(model, soft, 40), "a bit is 0 or 1");
  REFUSED(bt_turbo_encode(NULL, sent, 40), "null");
  REFUSED(bt_turbo_encode(model, NULL, 40), "null");
  REFUSED(bt_turbo_encode(model, sent, -1), "count");
  REFUSED(bt_turbo_decode(model, symbols, 300, 0, BT_NO_CRC, 0), "does not fit in 5 bits");
  REFUSED(bt_flush(model, 8), "8 soft buffers");

  /* Any block by its name. TS 36.212 Table 5.1.3-3 has f1 = 3 and f2 = 10 for K = 40. */
  CHECK(bt_set(model, "K", 40) == 0 && bt_run(model, "qpp") == 0);
  CHECK(bt_output(model, "pi") == 40 && bt_get(model, 7) == (3 * 7 + 10 * 7 * 7) % 40);
  CHECK(strcmp(bt_output_json(model, "f2"), "10") == 0);
  const int32_t operands[] = {1234, 7, 99, 10};
  CHECK(bt_set_values(model, "stimulus", operands, 4) == 0 && bt_run(model, "bt_modulo") == 0);
  CHECK(bt_output(model, "expected") == 2 && bt_get(model, 0) == 1234 % 7 && bt_get(model, 1) == 9);
  bt_set_text(model, "type", "24A"), bt_set_text(model, "bits", "313233343536373839"), bt_set(model, "n", 72);
  CHECK(bt_run(model, "crc") == 0 && strcmp(bt_output_json(model, "crc"), "\"cde703\"") == 0);
  REFUSED(bt_output(model, "crx"), "did you mean crc?");
  REFUSED(bt_run(model, "crc"), "the field type is missing");
  REFUSED(bt_output(model, "crc"), "no block has given a result");
  REFUSED((bt_set(model, "lanes", 4), bt_run(model, "qpp")), "no input \"lanes\"");
  REFUSED(bt_run(model, "demaper"), "did you mean demapper?");
  REFUSED(bt_set_text(model, "prbs", "[1,"), "prbs");

  /* No setting, however odd, may cause a panic. */
  const int32_t odd[] = {INT32_MIN, -1, 0, 0, 1, 1, 2, 2, 3, 4, 6, 8, 39, 40, 64, 132, 300, 6000, INT32_MAX};
#define ODD odd[rand() % (sizeof odd / sizeof *odd)]
  for (int n = 0; n < atoi(argv[1]); n++) {
    const int32_t count = ODD % TBS;
    const int32_t lengths[] = {
        n % 9 == 0 ? bt_crc_attach(model, block, count, ODD) : 0,
        n % 9 == 1 ? bt_rate_match(model, block, count, ODD, ODD, ODD, ODD) : 0,
        n % 9 == 2 ? bt_encode_transport(model, block, count, ODD, ODD, ODD, ODD, ODD) : 0,
        n % 9 == 3 ? bt_modulate(model, block, count, ODD) : 0,
        n % 9 == 4 ? bt_fft(model, block, count, ODD, ODD) : 0,
        n % 9 == 5 ? bt_demap(model, block, count, ODD) : 0,
        n % 9 == 6 ? bt_scale(model, block, count, ODD) : 0,
        n % 9 == 7 ? bt_turbo_decode(model, block, count, ODD, ODD, ODD) : 0,
        n % 9 == 8 ? bt_decode_transport(model, block, count, ODD, ODD, ODD, ODD, ODD, ODD, ODD) : 0,
    };
    CHECK(lengths[n % 9] >= 0 || !strstr(bt_error(), "a fault in bittrue"));
  }
  bt_close(model);
  bt_close(NULL);
  return puts("PASS") < 0;
}
