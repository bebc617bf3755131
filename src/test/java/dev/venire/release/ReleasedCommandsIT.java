package dev.venire.release;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.venire.testing.InProcessCommand;
import dev.venire.testing.ReportPage;
import dev.venire.testing.VenireProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The commands keep a release's names, and read the files that it wrote. */
@ParameterizedClass
@MethodSource(Release.ALL)
class ReleasedCommandsIT {
    /** An option's own line in the help. A description that mentions one is indented further. */
    private static final Pattern OPTION = Pattern.compile("(?m)^ {2,6}(?:(-\\w), )?(--[\\w-]+)");

    /** Any judge call fails, so a row that is graded again cannot come out as it was. */
    private static final Map<String, String> ENVIRONMENT = Map.of(
            "VENIRE_CONFIG", "inputs/venire.yaml",
            "VENIRE_PROVIDERS_SMALL_SIMULATION_FAILURE_RATE", "1",
            "VENIRE_PROVIDERS_LARGE_SIMULATION_FAILURE_RATE", "1");

    private final Release release;

    @TempDir
    Path folder;

    ReleasedCommandsIT(Release release) {
        this.release = release;
    }

    @BeforeEach
    void copyFixtures() throws IOException {
        release.copyTo(folder);
    }

    @Test
    void everyCommandAndFlagRemains() throws Exception {
        List<String> released = release.lines("names/commands.txt");
        Set<String> current = new HashSet<>();
        for (String command :
                released.stream().filter(line -> !line.contains(" -")).toList()) {
            List<String> words = Splitter.on(' ').splitToList(command + " --help");
            String help = InProcessCommand.run(folder, words.stream().skip(1).toArray())
                    .out();
            // An unknown command gets the help of its parent.
            if (help.contains("Usage: " + command + " ")) {
                current.add(command);
                for (Matcher option = OPTION.matcher(help); option.find(); ) {
                    Stream.of(option.group(1), option.group(2)).forEach(flag -> current.add(command + " " + flag));
                }
            }
        }

        assertThat(released).filteredOn(name -> !current.contains(name)).isEmpty();
    }

    @Test
    void gradeResumesAResultFolderWithNoJudgeCallAndWritesTheSameReports() throws Exception {
        Set<Path> files;
        try (Stream<Path> entries = Files.walk(release.file("results"))) {
            files = entries.filter(Files::isRegularFile)
                    .map(release.folder()::relativize)
                    .collect(toSet());
        }
        for (Path file : files) {
            if (!file.endsWith("grades.jsonl")) {
                Files.delete(folder.resolve(file));
            }
        }

        run("grade", "inputs/requests.jsonl", "--out", "results");

        for (Path file : files) {
            String name = file.toString();
            if (name.endsWith(".html")) {
                assertThat(folder.resolve(file)).isNotEmptyFile();
            } else if (name.endsWith(".csv")) {
                assertThat(withoutRun(folder.resolve(file))).isEqualTo(withoutRun(release.file(name)));
            } else {
                assertMatches(name, name);
            }
        }
    }

    @Test
    void calibrateReadsAResultFolder() throws Exception {
        run("calibrate", "inputs/requests.jsonl", "--grades", "results/grades.jsonl", "--out", "out");

        assertMatches("out/agreement.json", "analysis/agreement.json");
    }

    @Test
    void studyAndTuneReadRecordedVotes() throws Exception {
        run("study", "votes/votes.jsonl", "--out", "out");
        run("tune", "votes/votes.jsonl", "--target", "0.97", "--out", "out");

        assertMatches("out/study.json", "analysis/study.json");
        assertMatches("out/tuning.json", "analysis/tuning.json");
        assertMatches("out/policy.json", "policy.json");
        assertThat(ReportPage.read(folder.resolve("out/tuning.html")).summary().get("figures"))
                .isNotEmpty();
    }

    /** Each run has its own id, which begins every row, and its own time, which follows it in one report. */
    private static String withoutRun(Path csv) throws IOException {
        return Files.readString(csv).replaceAll("(?m)^\"[0-9a-f-]{36}\"(,\"[0-9T:.-]+Z\")?", "");
    }

    private void run(String... arguments) throws Exception {
        try (VenireProcess command = new VenireProcess(folder, ENVIRONMENT, arguments)) {
            VenireProcess.Result result = command.result();
            assertThat(result.exitCode()).as(result.out() + result.err()).isZero();
        }
    }

    private void assertMatches(String written, String released) throws IOException {
        ReleasedJson.assertMatches(
                written,
                ReleasedJson.read(folder.resolve(written)),
                ReleasedJson.read(release.file(released)),
                Set.of("run_id"));
    }
}
