package dev.venire.app.cli;

import static dev.venire.testing.FakeProvider.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.CommandTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** How the program fits into a shell: its usage, the locale, the terminal and Ctrl-C. */
class CommandLineIT extends CommandTestBase {
    /** Runs its arguments with a terminal as their standard streams. */
    private static final List<String> ON_A_TERMINAL =
            List.of("python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])");

    /** A build that runs in the background ignores SIGINT, and so would the processes that it starts. */
    private static final List<String> IN_THE_FOREGROUND = List.of(
            "python3",
            "-c",
            "import os, signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); os.execv(sys.argv[1], sys.argv[1:])");

    @Test
    void itPrintsItsVersionAndAsksForACommand() throws Exception {
        VenireProcess.Result version = venire("--version");
        VenireProcess.Result bare = venire();

        assertThat(version.out()).matches("venire \\d+\\.\\d+\\.\\d+\n");
        assertThat(version.err()).isEmpty();
        assertThat(bare.exitCode()).isEqualTo(2);
        assertThat(bare.err()).isEqualTo("venire: Missing required subcommand (see venire --help)\n");
    }

    /** Both container images set the first of these. */
    @Test
    void theHeapMayBeGivenAsAShareOfTheMemory() throws Exception {
        Map<String, String> shares = Map.of("VENIRE_HEAP_PERCENT", "65", "JAVA_OPTS", "-XX:MaxRAMPercentage=50");

        try (VenireProcess command = new VenireProcess(folder, shares, "--version")) {
            assertThat(command.result().out()).startsWith("venire ");
            assertThat(command.log()).isEmpty();
        }
    }

    @Test
    void aServerRefusesToWatchAProcessThatDidNotStartIt() throws Exception {
        VenireProcess.Result refused = venire("serve", "--port", "0", "--exit-with-parent", "" + Integer.MAX_VALUE);

        assertThat(refused.exitCode()).isEqualTo(2);
        assertThat(refused.err()).contains("did not start this server");
    }

    /** The shell writes the names, so that they are UTF-8 whatever the locale of this JVM. */
    @Test
    void namesArgumentsAndOutputAreUtf8InTheCLocale() throws Exception {
        Files.writeString(folder.resolve("rubric"), "id;exact_match\nville;Besançon", Charset.forName("windows-1252"));
        Files.writeString(
                folder.resolve("rows"), "submission\tmodel\nBESANÇON\t模型\n\t\t\t余分\n", Charset.forName("UTF-16"));
        Path script = write("grade.sh", """
                mkdir données && mv rubric données/barème.csv && mv rows données/回答.tsv && cd données
                "$@" barème.csv --submissions 回答.tsv --out résultats
                mv résultats ../venire-out && cd .. && rm -r données
                """);

        try (VenireProcess command = new VenireProcess(
                List.of("sh", script.toString()), folder, Map.of("LC_ALL", "C", "LANG", "C"), "grade")) {
            assertThat(command.result().out()).as(command.log()).contains("résultats", "回答.tsv:3");
        }
        assertThat(grades()).extracting(Grade::getPassed).containsExactly(true, false);
        assertThat(folder.resolve("venire-out/reports/task_level.csv"))
                .content(UTF_8)
                .contains("模型", "BESANÇON");
    }

    @Test
    void aTerminalShowsProgress() throws Exception {
        writeRequests("first", "second");

        try (VenireProcess command = new VenireProcess(ON_A_TERMINAL, folder, Map.of(), "grade", "requests.jsonl")) {
            assertThat(command.result().out()).containsPattern("\\[#+] 2/2");
        }
    }

    @Test
    void ctrlCStopsARunQuietlyAndKeepsItsGrades() throws Exception {
        provider.answers(call -> call.prompt().contains("\nstalls") ? FakeProvider.stall() : verdict("MET"));
        writeRequests("answered", "stalls");

        try (VenireProcess command =
                new VenireProcess(IN_THE_FOREGROUND, folder, Map.of(), "grade", "requests.jsonl")) {
            await().atMost(Duration.ofMinutes(2)).ignoreExceptions().until(() -> grades().size() == 1);
            new ProcessBuilder("kill", "-INT", "" + command.process().pid()).start();

            assertThat(command.result().exitCode()).isEqualTo(130);
            assertThat(command.log()).isEmpty();
        }
        assertThat(grades()).extracting(Grade::getPassed).containsExactly(true);
    }

    @Test
    void whatTheServerWouldLogACommandPrintsAsOneLine() throws Exception {
        provider.answers(call -> FakeProvider.error(401, "Bad key."));
        writeRequests("first", "second");

        assertThat(venire("grade", "requests.jsonl").err())
                .hasLineCount(1)
                .startsWith("venire: Provider fake cannot work (BAD_KEY)");
    }

    private void writeRequests(String... submissions) {
        write("venire.yaml", Fixtures.oneJudge(provider, "api: openai", ""));
        write(
                "requests.jsonl",
                Stream.of(submissions)
                        .map(text -> Fixtures.json(Fixtures.request("", text)))
                        .collect(joining("\n")));
    }
}
