// Times other people's decoders. They are GPL, so this is a program of its own, never shipped.
//
//   peers zita ORDER BLOCK        a bare (ORDER + 1)^2 x 2 convolution of 256 taps
//   peers LIBRARY.so ORDER BLOCK  IEM's BinauralDecoder, as a VST2
//
// For each number of blocks read from standard input, it prints the nanoseconds that they took.

#include <dlfcn.h>
#include <unistd.h>
#include <zita-convolver.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <functional>
#include <iostream>
#include <random>
#include <string>
#include <vector>

using Channels = std::vector<std::vector<float>>;
using Process = std::function<void()>;

static void fail(const std::string &why) {
    std::cerr << "peers: " << why << std::endl;
    _exit(1);
}

static Channels noise(int channels, int frames) {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> sample(-0.05f, 0.05f);
    Channels result(channels, std::vector<float>(frames));
    for (auto &channel : result) std::generate(channel.begin(), channel.end(), [&] { return sample(random); });
    return result;
}

static Process zita(Channels &input, Channels &output) {
    const int taps = 256, channels = input.size(), block = input[0].size();
    auto *convolver = new Convproc;
    convolver->set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE);
    if (convolver->configure(channels, 2, taps, block, block, block, 1.0f)) fail("zita refused its settings");
    Channels responses = noise(2 * channels, taps);
    for (int at = 0; at < 2 * channels; at++) convolver->impdata_create(at / 2, at % 2, 1, responses[at].data(), 0, taps);
    convolver->start_process(0, SCHED_OTHER);
    return [=, &input, &output] {
        for (int at = 0; at < channels; at++) std::copy_n(input[at].data(), block, convolver->inpdata(at));
        convolver->process(true);
        for (int ear = 0; ear < 2; ear++) std::copy_n(convolver->outdata(ear), block, output[ear].data());
    };
}

// As much of the VST2 binary interface as one plugin needs.
struct Effect {
    int32_t magic;
    intptr_t (*dispatch)(Effect *, int32_t, int32_t, intptr_t, void *, float);
    void *accumulate;
    void (*set_parameter)(Effect *, int32_t, float);
    void *get_parameter;
    int32_t programs, parameters, inputs, outputs, flags;
    char unused[60];
    void (*process)(Effect *, float **, float **, int32_t);
};
enum { OPEN = 0, SET_RATE = 10, SET_BLOCK = 11, RESUME = 12, HOST_VERSION = 1 };

static intptr_t host(Effect *, int32_t request, int32_t, intptr_t, void *, float) {
    return request == HOST_VERSION ? 2400 : 0;
}

static Process iem(const char *path, int order, Channels &input, Channels &output) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library) fail(dlerror());
    auto entry = reinterpret_cast<Effect *(*)(decltype(&host))>(dlsym(library, "VSTPluginMain"));
    Effect *effect = entry(host);
    const int block = input[0].size();
    effect->dispatch(effect, OPEN, 0, 0, nullptr, 0);
    // Its first parameter steps through Auto and the orders 0 to 7.
    effect->set_parameter(effect, 0, (order + 1) / 8.0f);
    effect->dispatch(effect, SET_RATE, 0, 0, nullptr, 48000);
    effect->dispatch(effect, SET_BLOCK, 0, block, nullptr, 0);
    effect->dispatch(effect, RESUME, 0, 1, nullptr, 0);
    input.resize(effect->inputs, std::vector<float>(block));
    output.resize(effect->outputs, std::vector<float>(block));
    std::vector<float *> inputs, outputs;
    for (auto &channel : input) inputs.push_back(channel.data());
    for (auto &channel : output) outputs.push_back(channel.data());
    return [=]() mutable { effect->process(effect, inputs.data(), outputs.data(), block); };
}

int main(int count, char **arguments) {
    if (count != 4) fail("usage: peers zita|LIBRARY.so ORDER BLOCK");
    const int order = std::stoi(arguments[2]), block = std::stoi(arguments[3]);
    Channels input = noise((order + 1) * (order + 1), block), output(2, std::vector<float>(block));
    const bool is_zita = arguments[1] == std::string("zita");
    Process process = is_zita ? zita(input, output) : iem(arguments[1], order, input, output);
    for (int blocks; std::cin >> blocks;) {
        const auto start = std::chrono::steady_clock::now();
        while (blocks--) process();
        const std::chrono::nanoseconds time = std::chrono::steady_clock::now() - start;
        if (output[1].back() == 0) fail("the output is silent");
        // A plugin may print too.
        std::cout << "ns " << time.count() << std::endl;
    }
    _exit(0);
}
