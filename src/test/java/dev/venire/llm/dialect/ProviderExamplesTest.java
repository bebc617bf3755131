package dev.venire.llm.dialect;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.app.engine.Setup;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ProviderReplies;
import dev.venire.v1.Grade;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Grades with each file in {@code examples/providers}, through a fake that takes only what that provider documents. */
class ProviderExamplesTest extends EngineTestBase {
    private static final Path EXAMPLES = Path.of("examples/providers");
    private static final String BEARER = "Bearer " + KEY;
    private static final String VERTEX = "/v1/projects/my-project/locations/global/publishers/";

    /**
     * What one route of a provider takes.
     *
     * @param fields all of the body's top-level fields, separated by spaces
     * @param values some of the body's values, by their JSON pointers
     */
    private record Route(String path, @Nullable String authorization, String fields, Map<String, String> values) {
        boolean takes(FakeProvider.Call call) {
            JsonNode body = ProtoJson.parse(call.rawBody());
            return call.uri().equals(path)
                    && Objects.equals(call.headers().get("authorization"), authorization)
                    && Stream.of("api-key", "x-api-key", "x-goog-api-key").noneMatch(call.headers()::contains)
                    && call.headers().contains("anthropic-version") == path.endsWith("/messages")
                    && call.body().fieldNames().equals(Set.of(fields.split(" ")))
                    && values.entrySet().stream()
                            .allMatch(value -> body.at(value.getKey()).asText().equals(value.getValue()));
        }
    }

    private static final Map<String, List<Route>> ROUTES = Map.of(
            "azure-entra.yaml",
            List.of(new Route(
                    "/openai/v1/chat/completions",
                    BEARER,
                    "model messages max_completion_tokens response_format reasoning_effort",
                    Map.of("/model", "my-deployment"))),
            "bedrock.yaml",
            List.of(
                    new Route(
                            "/openai/v1/chat/completions",
                            BEARER,
                            "model messages max_tokens response_format reasoning_effort",
                            Map.of("/model", "openai.gpt-oss-120b-1:0")),
                    new Route(
                            "/anthropic/v1/messages",
                            BEARER,
                            "model system messages max_tokens output_config",
                            Map.of("/model", "anthropic.claude-haiku-5-5"))),
            "deepseek.yaml",
            List.of(new Route(
                    "/v1/chat/completions",
                    BEARER,
                    "model messages max_tokens response_format thinking temperature",
                    Map.of("/response_format/type", "json_object", "/thinking/type", "disabled"))),
            "groq.yaml",
            List.of(new Route(
                    "/openai/v1/chat/completions",
                    BEARER,
                    "model messages max_tokens response_format reasoning_effort",
                    Map.of("/reasoning_effort", "low"))),
            "llama-cpp.yaml",
            List.of(new Route(
                    "/v1/chat/completions",
                    null,
                    "model messages max_tokens response_format thinking_budget_tokens",
                    Map.of("/thinking_budget_tokens", "1024"))),
            "ollama.yaml",
            List.of(new Route(
                    "/v1/chat/completions",
                    null,
                    "model messages max_tokens response_format reasoning_effort",
                    Map.of("/reasoning_effort", "low"))),
            "sglang.yaml",
            List.of(new Route(
                    "/v1/chat/completions",
                    null,
                    "model messages max_tokens response_format custom_params",
                    Map.of("/custom_params/thinking_budget", "1024"))),
            "vertex.yaml",
            List.of(
                    new Route(
                            VERTEX + "google/models/gemini-3.5-flash:generateContent",
                            BEARER,
                            "systemInstruction contents generationConfig",
                            Map.of("/generationConfig/thinkingConfig/thinkingLevel", "low")),
                    new Route(
                            VERTEX + "anthropic/models/claude-haiku-5-5:rawPredict",
                            BEARER,
                            "anthropic_version system messages max_tokens output_config",
                            Map.of("/anthropic_version", "2026-10-21"))));

    static List<String> examples() throws IOException {
        try (Stream<Path> files = Files.list(EXAMPLES)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".yaml"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("examples")
    void anExampleGradesWithoutAWarningOrARejectedCall(String name) throws IOException {
        List<Route> routes = ROUTES.get(name);
        provider.answers(call -> routes.stream().anyMatch(route -> route.takes(call))
                ? ProviderReplies.met(call)
                : FakeProvider.error(
                        400,
                        "No route takes " + call.uri() + " with " + call.body().fieldNames()));
        String yaml = Files.readString(EXAMPLES.resolve(name));
        Fixtures.write(folder.resolve("azure.token"), KEY + "\n");
        Fixtures.write(folder.resolve("vertex.token"), KEY + "\n");
        assertThat(Setup.withoutKeys(configuration(yaml)).warnings()).isEmpty();
        start(yaml.replaceAll("https?://[^/\"\\s]+", "http://127.0.0.1:" + provider.port())
                .replaceAll("api-key-env: \\w+", "api-key-env: KEY")
                .replace("{jury: default}", "{jury: default, ask: all}"));

        Grade grade = grade("", "text");

        assertThat(grade.getFailure().getMessage()).isEmpty();
        assertThat(grade.getScore()).isEqualTo(1);
        assertThat(provider.calls).hasValue(routes.size());
        assertThat(routes).allMatch(route -> provider.received().stream().anyMatch(route::takes));
    }
}
