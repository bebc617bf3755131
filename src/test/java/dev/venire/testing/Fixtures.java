package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.protobuf.Message;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.Criterion;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Configurations and requests that many tests share. */
public final class Fixtures {
    /** The JSON of a request with one code check and one judged criterion. The submission passes the code check. */
    public static final String WAR_REQUEST = """
            {"request_id": "r1", "task_id": "t", "metadata": {"step": 3},
             "contract": {"task_prompt": "When did the war end, and how?", "pass_threshold": 0.75, "criteria": [
               {"id": "year", "weight": 50, "exact_match": {"reference": "1945"}},
               {"id": "cause", "weight": 50, "requirement": "Mentions a surrender."}]},
             "submission": {"text": "Japan surrendered.\\nAnswer: 1945"}}""";

    private Fixtures() {}

    /** A configuration with five compact judges (c1 to c5), three frontier judges (f1 to f3) and several policies. */
    public static String juries(FakeProvider provider, String providerSettings) {
        String judges = Stream.of("c1", "c2", "c3", "c4", "c5", "f1", "f2", "f3")
                .map(name -> "  %s: {provider: fake, model: %s, price: {input: 1, output: 10}}".formatted(name, name))
                .collect(joining("\n"));
        return """
                providers:
                  fake: {api: openai, base-url: "%s", retry-delay: 1ms, %s}
                judges:
                %s
                juries:
                  compact: [c1, c2, c3, c4, c5]
                  frontier: [f1, f2, f3]
                  one: [c1]
                  thrice: [c1, c1, c1]
                policies:
                  default: {jury: compact, escalate-to: frontier}
                  all: {jury: compact, escalate-to: frontier, ask: all}
                  compact: {jury: compact}
                  drop: {jury: compact, failed-votes: drop}
                  fall-back: {jury: compact, escalate-to: frontier, fall-back: true}
                  one: {jury: one}
                  thrice: {jury: thrice, ask: all}
                """.formatted(provider.url(), providerSettings, judges);
    }

    /** A configuration whose default policy has a jury of one, named {@code judge}. */
    public static String oneJudge(FakeProvider provider, String providerSettings, String judgeSettings) {
        return """
                providers:
                  fake: {base-url: "%s", retry-delay: 1ms, %s}
                judges:
                  judge: {provider: fake, model: the-model, %s}
                juries: {solo: [judge]}
                policies: {default: {jury: solo}}
                """.formatted(provider.url(), providerSettings, judgeSettings);
    }

    /** A request with one judged criterion. */
    public static GradeRequest request(String policy, String submission) {
        return GradeRequest.newBuilder()
                .setPolicy(policy)
                .setContract(Contract.newBuilder()
                        .setTaskPrompt("Why is the sky blue?")
                        .addCriteria(Criterion.newBuilder().setId("why").setRequirement("Explains scattering.")))
                .setSubmission(Submission.newBuilder().setText(submission))
                .build();
    }

    /** Reads a message from JSON in which single quotes stand for double ones. */
    public static <M extends Message> M parse(String json, M prototype) {
        return ProtoJson.read(json.replace('\'', '"').getBytes(UTF_8), prototype)
                .orThrow();
    }

    public static GradeRequest parse(String json) {
        return parse(json, GradeRequest.getDefaultInstance());
    }

    public static String json(Message message) {
        return new String(ProtoJson.write(message), UTF_8);
    }

    public static Path write(Path file, String text) {
        try {
            Files.createDirectories(file.getParent());
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
