package dev.venire.llm.adaptive;

import com.google.common.math.IntMath;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * Says how long one model on one server needs for a call when nothing holds the call up.
 *
 * <p>That time is a fixed part, a part for each input token and a part for each output token. So a call that is at most
 * k times as large as an earlier one, in both, needs at most k times as long. This bound needs no fitting, and a long
 * prompt or a long answer can never look like a wait.
 */
final class LatencyBaseline {

    private record Call(int inputTokens, int outputTokens, long nanos) {

        double boundFor(int otherInput, int otherOutput) {
            return nanos
                    * Math.max(1, Math.max((double) otherInput / inputTokens, (double) otherOutput / outputTokens));
        }
    }

    private static final int SIZES = 16;

    /** The fastest call for each power of two of the output tokens. */
    private final @Nullable Call[] fastest = new Call[SIZES];

    /** Records a reply, and returns the most that its call can have needed. The rest of its latency was a delay. */
    long record(int inputTokens, int outputTokens, long nanos) {
        int input = Math.max(1, inputTokens);
        int output = Math.max(1, outputTokens);
        double needed = nanos;
        for (Call call : fastest) {
            if (call != null) {
                needed = Math.min(needed, call.boundFor(input, output));
            }
        }
        int size = Math.min(SIZES - 1, IntMath.log2(output, RoundingMode.FLOOR));
        Call best = fastest[size];
        if (best == null || nanos < best.nanos()) {
            fastest[size] = new Call(input, output, nanos);
        }
        return (long) needed;
    }
}
