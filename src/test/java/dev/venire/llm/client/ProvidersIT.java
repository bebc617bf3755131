package dev.venire.llm.client;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The running program speaks each provider's API, to a host that it knows by name, and gets over their failures. */
class ProvidersIT {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final String KEY = "the-providers-key";
    private static final String OPENAI_REPLY = """
            {"choices":[{"message":{"content":"Très bien.\\nVERDICT: MET"}}],"usage":{"prompt_tokens":7,"completion_tokens":1}}""";
    private static final Map<String, String> OTHER_REPLIES = Map.of(
            "anthropic", """
            {"content":[{"type":"text","text":"Très bien.\\nVERDICT: MET"}],"usage":{"input_tokens":7,"output_tokens":1}}""",
            "gemini", """
            {"candidates":[{"content":{"parts":[{"text":"Très bien.\\nVERDICT: MET"}]}}],"usageMetadata":{"promptTokenCount":7}}""");

    @AutoClose
    private static FakeProvider provider;

    @AutoClose
    private static VenireProcess server;

    private static Path hosts;

    /** Each provider has a judge, a jury and a policy of its own name. */
    @BeforeAll
    static void startServer(@TempDir Path folder) throws IOException {
        provider = new FakeProvider();
        String yaml = """
                providers:
                  openai: &common {api: openai, base-url: "http://localhost:%1$d", api-key-env: KEY, retry-delay: 1ms}
                  openrouter: {<<: *common, api: openrouter}
                  azure: {<<: *common, api: azure}
                  anthropic: {<<: *common, api: anthropic}
                  gemini: {<<: *common, api: gemini}
                  flaky: {<<: *common, max-attempts: 1}
                  exhausted: *common
                  schemaless: {<<: *common, platform: llama-cpp, auth: bearer}
                  named: {<<: *common, base-url: "http://judges.test:%1$d", retry-delay: 300ms}
                judges: {%2$s}
                juries: {%3$s}
                policies: {%4$s}
                """.formatted(
                        provider.port(),
                        forEachProvider("{provider: NAME, model: m, extra-body: {seed: 1}}"),
                        forEachProvider("[NAME]"),
                        forEachProvider("{jury: NAME}"));
        hosts = folder.resolve("hosts");
        nameTheJudges();
        Map<String, String> environment = Map.of("KEY", KEY, "JAVA_OPTS", "-Djdk.net.hosts.file=" + hosts);
        server = VenireProcess.launch(folder, yaml, environment, 0).awaitListening();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            openai     | /chat/completions                | authorization
            openrouter | /chat/completions                | authorization
            azure      | /openai/v1/chat/completions      | api-key
            anthropic  | /v1/messages                     | x-api-key
            gemini     | /v1beta/models/m:generateContent | x-goog-api-key
            """)
    void eachApiIsCalledAndItsReplyRead(String api, String uri, String keyHeader) throws Exception {
        provider.answers(call -> FakeProvider.httpResponse(200, OTHER_REPLIES.getOrDefault(api, OPENAI_REPLY)));

        Grade grade = grade(api, "空は青い");

        assertThat(grade.getCriteria(0).getVotes(0).getReason()).contains("Très bien.");
        assertThat(grade.getPassed()).isTrue();
        assertThat(grade.getUsage().getInputTokens()).isEqualTo(7);
        assertThat(provider.received()).singleElement().satisfies(call -> {
            assertThat(call.uri()).isEqualTo(uri);
            assertThat(call.headers().get(keyHeader)).endsWith(KEY);
            assertThat(call.rawBody()).contains("空は青い", "\"seed\":1");
        });
    }

    @Test
    void aRetryAfterDateBeyondTheLongestWaitFailsTheVoteAtOnce() throws Exception {
        provider.answers(call -> FakeProvider.error(429, "Slow down.")
                .header("date", "Mon, 01 Jan 2024 10:00:00 GMT")
                .header("retry-after", "Mon, 01 Jan 2024 12:00:00 GMT"));

        assertThat(grade("exhausted", "throttled").getFailure().getKind()).isEqualTo(Failure.Kind.QUOTA);
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void anOutputCapThatDoesNotFitIsLoweredAndLogged() throws Exception {
        provider.answersInOrder(
                FakeProvider.error(
                        400,
                        "This model's maximum context length is 2048 tokens. However, you requested 2448 tokens (400 in the messages, 2048 in the completion)."),
                verdict("MET"));

        assertThat(grade("openai", "a small context").getPassed()).isTrue();
        assertThat(server.log())
                .containsPattern("(?m)^\\d{4}-\\S+ WARN +Judge openai has no room for its max-output-tokens");
    }

    @Test
    void aSchemaThatTheProviderRejectsIsDroppedAndLogged() throws Exception {
        provider.answersInOrder(
                FakeProvider.error(400, "This response_format type is unavailable now"), verdict("MET"));

        assertThat(grade("schemaless", "no schema").getPassed()).isTrue();
        assertThat(server.log()).contains("Judge schemaless: its provider rejects the schema");
    }

    @Test
    void aBreakerOpensDuringAnOutageAndClosesAfterIt() throws Exception {
        provider.answers(call -> FakeProvider.error(500, "Down."));
        for (int i = 0; i < 20; i++) {
            assertThat(grade("flaky", "outage " + i).getFailure().getKind()).isEqualTo(Failure.Kind.OUTAGE);
        }
        await().atMost(TIMEOUT).until(() -> server.metric("venire_breaker_open") == 1);

        provider.answers(call -> verdict("MET"));

        await().atMost(TIMEOUT).until(() -> grade("flaky", "recovered").getPassed());
        await().atMost(TIMEOUT).until(() -> server.metric("venire_breaker_open") == 0);
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "It listens at several loopback addresses.")
    void aNamesAddressesShareItsCallsAndAChangeIsFollowed() throws Exception {
        try (FakeProvider first = new FakeProvider("127.0.0.2", provider.port());
                FakeProvider second = new FakeProvider("127.0.0.3", provider.port())) {
            nameTheJudges("127.0.0.2", "127.0.0.3");
            for (int i = 0; i < 6; i++) {
                assertThat(grade("named", "spread " + i).getPassed()).isTrue();
            }
            assertThat(first.calls).hasPositiveValue();
            assertThat(second.received().get(0).headers().get("host")).isEqualTo("judges.test:" + provider.port());
            assertThat(server.get("/q/metrics").body())
                    .containsPattern("venire_server_up\\{address=\"127.0.0.3\",provider=\"named\",.*} 1");
        }
        try (FakeProvider moved = new FakeProvider("127.0.0.4", provider.port())) {
            nameTheJudges("127.0.0.4");

            await().atMost(TIMEOUT).until(() -> grade("named", "moved").getPassed());
            assertThat(moved.calls).hasValue(1);
            assertThat(server.log()).contains("leaves out its server judges.test:" + provider.port() + " at 127.0.0.2");
        }
    }

    /** Writes the program's hosts file, so that it asks no name server. */
    private static void nameTheJudges(String... addresses) throws IOException {
        String judges =
                Stream.of(addresses).map(address -> address + " judges.test\n").collect(joining());
        Files.writeString(hosts, "127.0.0.1 localhost\n" + judges);
    }

    private static String forEachProvider(String value) {
        return Stream.of(
                        "openai",
                        "openrouter",
                        "azure",
                        "anthropic",
                        "gemini",
                        "flaky",
                        "exhausted",
                        "named",
                        "schemaless")
                .map(name -> name + ": " + value.replace("NAME", name))
                .collect(joining(", "));
    }

    private static Grade grade(String policy, String submission) throws IOException {
        return server.postMessage(
                "/v1/grade", Fixtures.json(Fixtures.request(policy, submission)), Grade.getDefaultInstance());
    }
}
