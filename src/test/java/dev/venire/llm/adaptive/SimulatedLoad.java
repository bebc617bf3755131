package dev.venire.llm.adaptive;

import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;

/** A caller that always has more calls to send, and a server, on a simulated clock. Times are in seconds. */
final class SimulatedLoad {
    private static final double SECOND = 1e9;

    /** A call's size, and how long the server works on it. */
    record Work(int outputTokens, double seconds) {}

    interface Workload {
        Work next(int inFlight, double now);
    }

    private record Reply(double at, LatencyLimit.Sent sent, Work work) {}

    final LatencyLimit limit;
    double meanLatency;

    private final PriorityQueue<Reply> inFlight = new PriorityQueue<>(Comparator.comparingDouble(Reply::at));
    private final PriorityQueue<Double> slotsFreeAt = new PriorityQueue<>();
    private double now;

    /** The server works on as many calls as it has slots, and queues the others in order. */
    SimulatedLoad(int maxConcurrency, int slots) {
        this.limit = new LatencyLimit(maxConcurrency, Duration.ofMinutes(2), 0);
        Double[] free = new Double[slots];
        Arrays.fill(free, 0.0);
        slotsFreeAt.addAll(Arrays.asList(free));
    }

    /** Runs until this many more calls are answered, and returns the mean number that the server was working on. */
    double run(int replies, Workload workload) {
        double start = now;
        double worked = 0;
        meanLatency = 0;
        for (int i = 0; i < replies; i++) {
            while (inFlight.size() < limit.limit()) {
                Work work = workload.next(inFlight.size() + 1, now);
                double end = Math.max(now, slotsFreeAt.remove()) + work.seconds();
                slotsFreeAt.add(end);
                inFlight.add(new Reply(end, limit.onSend(nanos()), work));
            }
            Reply reply = inFlight.remove();
            now = reply.at();
            worked += reply.work().seconds();
            meanLatency += (now - reply.sent().at() / SECOND) / replies;
            limit.onReply(reply.sent(), "model", 500, reply.work().outputTokens(), inFlight.size() + 1, nanos());
        }
        return worked / (now - start);
    }

    double now() {
        return now;
    }

    private long nanos() {
        return (long) (now * SECOND);
    }
}
