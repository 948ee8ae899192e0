// SPDX-License-Identifier: GPL-3.0-or-later
#include "device/idle_watch.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <string_view>
#include <thread>

namespace gr::ldpcl {
namespace {

constexpr const char* tasks = "/proc/self/task";
constexpr const char* watcher_name = "ldpcl-usrp";

//! In ns; negative for a thread that has ended.
int64_t time_on(clockid_t clock)
{
    timespec time{};
    return clock_gettime(clock, &time) == 0 ? time.tv_sec * std::nano::den + time.tv_nsec
                                            : -1;
}

//! As pthread_getcpuclockid() makes it, which needs more than a thread's number.
clockid_t clock_of(unsigned thread)
{
    constexpr unsigned of_a_thread = 4, by_the_scheduler = 2;
    return static_cast<clockid_t>(~thread << 3 | of_a_thread | by_the_scheduler);
}

} // namespace

void idle_watch::list_threads()
{
    d_threads.clear();
    std::error_code error;
    for (std::filesystem::directory_iterator entry(tasks, error), end;
         !error && entry != end;
         entry.increment(error))
        d_threads.push_back(
            { descriptor(open((entry->path() / "stat").c_str(), O_RDONLY | O_CLOEXEC)),
              clock_of(std::stoul(entry->path().filename())) });
}

// Running, at a disk, or gone.
bool idle_watch::is_busy(watched& thread)
{
    std::array<char, 64> start{}; // "number (name) state ...", with a name of 15 at most
    if (pread(thread.state.get(), start.data(), start.size() - 1, 0) <= 0) {
        d_listed = 0;
        return true;
    }
    const std::string_view line(start.data());
    const char state = line.at(line.rfind(')') + 2);
    thread.is_watcher = line.find(watcher_name) != std::string_view::npos;
    return !thread.is_watcher && (state == 'R' || state == 'D');
}

// The threads are not all seen at one instant. But one that wakes another which has been
// seen already must run to do so, and its clock shows that.
bool idle_watch::is_idle()
{
    if (d_listed > 0 && !d_threads.empty() &&
        is_busy(d_threads.front())) // the last found so
        return false;
    struct stat folder {
    };
    fstat(d_folder.get(), &folder); // it has a link for each thread
    if (std::exchange(d_listed, folder.st_nlink) != folder.st_nlink)
        list_threads();
    for (watched& one : d_threads)
        one.used = time_on(one.clock);
    for (auto one = d_threads.begin(); one != d_threads.end(); ++one)
        if (is_busy(*one)) {
            std::rotate(d_threads.begin(), one, one + 1);
            return false;
        }
    return std::all_of(d_threads.begin(), d_threads.end(), [](const watched& one) {
        return one.is_watcher || time_on(one.clock) == one.used;
    });
}

// A thread that spins would hold the air for ever. Its process then gets a fixed time for
// each step, as it would from a real radio.
void idle_watch::wait()
{
    // About half of what a node needs for a step. More looks would slow the node.
    constexpr std::chrono::microseconds pause(150);
    constexpr int64_t most_work =
        3 * std::nano::den; // ns: more than building any decoder
    constexpr std::chrono::milliseconds fixed_time(3); // a few steps' worth of real time
    if (d_folder.get() < 0) {
        pthread_setname_np(pthread_self(),
                           watcher_name); // a process may hold several radios
        d_folder = descriptor(open(tasks, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    }
    const auto worked = [] {
        return time_on(CLOCK_PROCESS_CPUTIME_ID) - time_on(CLOCK_THREAD_CPUTIME_ID);
    };
    const int64_t before = worked();
    const auto begun = std::chrono::steady_clock::now();
    std::this_thread::sleep_for(pause);
    while (d_folder.get() < 0 || !is_idle()) {
        if (std::chrono::steady_clock::now() - begun > fixed_time) {
            d_restless =
                d_restless || d_folder.get() < 0 || worked() - before > most_work;
            if (d_restless)
                return;
        }
        std::this_thread::sleep_for(pause);
    }
    d_restless = false;
}

} // namespace gr::ldpcl
