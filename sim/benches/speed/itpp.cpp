// The yardstick of main.rs: prints the Mbit/s of IT++'s log-MAP decoder on one LTE block of
// 6144 bits, at 6 iterations without an early stop.
#include <itpp/itcomm.h>

#include <chrono>
#include <cstdio>

int main() {
  const int size = 6144, iterations = 6, blocks = 3;
  const itpp::ivec generators = "013 015";
  itpp::Turbo_Codec codec;
  codec.set_parameters(generators, generators, 4, itpp::lte_turbo_interleaver_sequence(size), iterations, "LOGMAP");
  const double noise = 2.4;  // An Eb/N0 of 1 dB.
  codec.set_awgn_channel_parameters(1.0, noise);

  itpp::bvec sent = itpp::randb(size), coded, decoded;
  codec.encode(sent, coded);
  const itpp::vec received = itpp::AWGN_Channel(noise / 2)(itpp::BPSK().modulate_bits(coded));
  double best = 0;
  for (int block = 0; block < blocks; block++) {
    const auto start = std::chrono::steady_clock::now();
    codec.decode(received, decoded);
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    best = std::max(best, size / time.count());
  }
  std::printf("%f\n", best);
  return decoded == sent ? 0 : 1;
}
