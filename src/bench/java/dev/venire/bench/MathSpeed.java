package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.AnswerRows;
import io.vertx.core.json.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Runs the {@code math} check and the math-verify package on the same rows. For each row, both read the reference, find
 * the answer in the text, and compare the two. Venire's time is the whole process's, with its garbage collection.
 */
final class MathSpeed {
    private static final List<String> SETS = List.of("math-rollouts", "math-hard", "math-notation", "gsm8k");
    private static final Duration WARM_UP = Duration.ofSeconds(30);
    private static final Duration ROUND = Duration.ofSeconds(4);
    private static final AnswerRows MATH = new AnswerRows("'math':{}");

    private MathSpeed() {}

    static void run() throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(".venv/math_verify/bin/python", "scripts/math_verify_speed.py"));
        List<AnswerRows.Row> all = new ArrayList<>();
        for (String set : SETS) {
            command.add(AnswerRows.file(set).toString());
            all.addAll(AnswerRows.read(set));
        }
        Process peer = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        List<JsonObject> results;
        try (BufferedReader output = peer.inputReader()) {
            results = output.lines().map(JsonObject::new).toList();
        }
        assertThat(peer.waitFor()).isZero();

        secondsPerPass(all, WARM_UP);
        double ownTotal = 0;
        double peerTotal = 0;
        for (int i = 0; i < SETS.size(); i++) {
            List<AnswerRows.Row> rows = AnswerRows.read(SETS.get(i));
            JsonObject theirs = results.get(i);
            double seconds = secondsPerPass(rows, ROUND);
            System.out.printf(
                    "%s: Venire passes %s; math-verify passes %s%n",
                    SETS.get(i),
                    passed(rows, row -> MATH.passes(rows.get(row))),
                    passed(rows, theirs.getJsonArray("verdicts")::getBoolean));
            report(SETS.get(i), rows.size(), seconds, theirs.getDouble("seconds"));
            ownTotal += seconds;
            peerTotal += theirs.getDouble("seconds");
        }
        report("All", all.size(), ownTotal, peerTotal);
    }

    private static double secondsPerPass(List<AnswerRows.Row> rows, Duration atLeast) {
        long expected = rows.stream().filter(MATH::passes).count();
        Duration start = cpuTime();
        int passes = 0;
        while (cpuTime().minus(start).compareTo(atLeast) < 0) {
            assertThat(rows.stream().filter(MATH::passes).count()).isEqualTo(expected);
            passes++;
        }
        return cpuTime().minus(start).toNanos() / 1e9 / passes;
    }

    private static String passed(List<AnswerRows.Row> rows, IntPredicate passes) {
        List<AnswerRows.Row> passed = IntStream.range(0, rows.size())
                .filter(passes)
                .mapToObj(rows::get)
                .toList();
        long right = passed.stream().filter(AnswerRows.Row::gold).count();
        return right + " labelled right and " + (passed.size() - right) + " labelled wrong";
    }

    private static void report(String name, int rows, double own, double peer) {
        System.out.printf(
                "%s: %,.0f answers per CPU-second against %,.0f, which is %.0f times as many%n",
                name, rows / own, rows / peer, peer / own);
    }

    private static Duration cpuTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
    }
}
