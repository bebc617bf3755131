package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.venire.testing.Fixtures;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times {@code venire grade}, with its reports, on files of 10,000 and 100,000 submissions in a 256 MB heap. */
final class FileScale {
    private final BenchProvider provider;

    FileScale(Vertx vertx) {
        this.provider = new BenchProvider(vertx);
    }

    void run() throws Exception {
        System.out.println("A file of 1.8 KB submissions, one judged criterion, in a 256 MB heap");
        double small = seconds(10_000);
        double large = seconds(100_000);
        System.out.printf("  10,000 in %.1f s; 100,000 in %.1f s; %.1f times as long%n", small, large, large / small);
    }

    private double seconds(int submissions) throws Exception {
        Path folder = Files.createTempDirectory(Path.of("target"), "bench");
        Fixtures.write(folder.resolve("rubric.csv"), "requirement\n" + Workloads.CRITERION + "0.");
        Path config = Fixtures.write(
                folder.resolve("venire.yaml"),
                Workloads.configuration(provider.port, "").replace("[j0, j1, j2, j3, j4]", "[j0]"));
        try (Stream<String> rows = IntStream.range(0, submissions)
                        .mapToObj(i -> JsonObject.of(
                                        "submission", Workloads.request(i).getValue("submission"))
                                .encode());
                Writer file = Files.newBufferedWriter(folder.resolve("submissions.jsonl"))) {
            for (Iterator<String> each = rows.iterator(); each.hasNext(); ) {
                file.write(each.next() + "\n");
            }
        }
        ProcessBuilder command = new ProcessBuilder(
                "taskset",
                "-c",
                "0",
                "./venire",
                "grade",
                folder + "/rubric.csv",
                "--config",
                "" + config,
                "--out",
                folder + "/out");
        command.environment().put("JAVA_OPTS", "-Xmx256m");
        long start = System.nanoTime();
        assertThat(command.redirectError(ProcessBuilder.Redirect.INHERIT)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor())
                .isZero();
        double seconds = (System.nanoTime() - start) / 1e9;
        assertThat(new JsonObject(Files.readString(folder.resolve("out/rl_rewards.json")))
                        .getJsonArray("reward")
                        .getList())
                .isEqualTo(IntStream.range(0, submissions)
                        .mapToObj(i -> 100.0 * (i % 2))
                        .toList());
        MoreFiles.deleteRecursively(folder);
        return seconds;
    }
}
