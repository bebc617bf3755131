package dev.venire.app.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedData;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Replays the recorded votes of real judges through a running server. The expected counts were computed independently
 * of this code.
 */
class RecordedVotesIT {
    private static final Pattern ITEM = Pattern.compile("item #(\\d+)");

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @ParameterizedTest
    @CsvSource({"codefeedback, 4813, 138, 4718, 4782, 19537, 513", "triviaqa, 3465, 519, 2600, 3392, 14861, 1149"})
    void theDefaultPolicyGivesThePublishedCounts(
            String set,
            int items,
            int escalated,
            int met,
            int agreeing,
            int compactCalls,
            int frontierCalls,
            @TempDir Path folder)
            throws IOException {
        JsonObject juries = new JsonObject(Files.readString(SharedData.path("votes/juries.json"))).getJsonObject(set);
        List<String> compact =
                juries.getJsonArray("compact").stream().map(String.class::cast).toList();
        List<String> frontier =
                juries.getJsonArray("frontier").stream().map(String.class::cast).toList();
        List<String> judges = Stream.concat(compact.stream(), frontier.stream()).toList();
        List<JsonObject> votes = Files.readAllLines(SharedData.path("votes/" + set + ".jsonl")).stream()
                .map(line -> new JsonObject(line).getJsonObject("votes"))
                .filter(item -> judges.stream().allMatch(judge -> item.getValue(judge) != null))
                .toList();
        AtomicInteger frontierAsked = new AtomicInteger();
        provider.answers(call -> {
            frontierAsked.addAndGet(frontier.contains(call.model()) ? 1 : 0);
            int item = Integer.parseInt(ITEM.matcher(call.prompt())
                    .results()
                    .findFirst()
                    .orElseThrow()
                    .group(1));
            return FakeProvider.verdict(votes.get(item).getInteger(call.model()) == 1 ? "MET" : "UNMET");
        });

        List<Grade> grades = grade(votes.size(), folder, """
                providers: {fake: {api: openai, base-url: "%s"}}
                judges: {%s}
                juries: {compact: %s, frontier: %s}
                policies: {default: {jury: compact, escalate-to: frontier}}
                """.formatted(
                        provider.url(),
                        judges.stream()
                                .map(name -> name + ": {provider: fake, model: " + name + "}")
                                .collect(joining(", ")),
                        compact,
                        frontier));

        assertThat(grades).hasSize(items).allMatch(Grade::hasScore);
        assertThat(grades.stream()
                        .filter(grade -> grade.getCriteria(0).getEscalated())
                        .count())
                .isEqualTo(escalated);
        assertThat(grades.stream().filter(Grade::getPassed).count()).isEqualTo(met);
        assertThat(IntStream.range(0, items)
                        .filter(i -> grades.get(i).getPassed() == passes(votes.get(i), frontier))
                        .count())
                .isEqualTo(agreeing);
        assertThat(frontierAsked).hasValue(frontierCalls);
        assertThat(provider.calls).hasValue(compactCalls + frontierCalls);
        assertThat(grades.stream()
                        .mapToInt(grade -> grade.getUsage().getJudgeCalls())
                        .sum())
                .isEqualTo(compactCalls + frontierCalls);
    }

    private static List<Grade> grade(int items, Path folder, String yaml) throws IOException {
        List<Grade> grades = new ArrayList<>();
        try (VenireProcess server = VenireProcess.serve(folder, yaml)) {
            while (grades.size() < items) {
                GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                        .setContract(Fixtures.request("", "").getContract());
                IntStream.range(grades.size(), items)
                        .limit(1000)
                        .forEach(i -> group.addSubmissionsBuilder().setText("item #" + i));
                grades.addAll(GradingServiceGrpc.newBlockingStub(server.channel())
                        .gradeGroup(group.build())
                        .getGradesList());
            }
        }
        return grades;
    }

    private static boolean passes(JsonObject votes, List<String> jury) {
        return 2 * jury.stream().mapToInt(votes::getInteger).sum() > jury.size();
    }
}
