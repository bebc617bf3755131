package dev.venire.app.trainers;

import static dev.venire.testing.FakeProvider.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.ServiceTestBase;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The bodies are those that each trainer's source sends. */
class TrainersIT extends ServiceTestBase {
    @Test
    void openRlhfGetsAScalarForItsOneRolloutAndAnEmptyReplyForNone() throws Exception {
        String body =
                "{\"query\":[\"2+2? Answer: 4\\n%s<|im_end|>\"],\"prompts\":[\"2+2? Answer: 4\\n\"],\"labels\":[4]}";

        assertThat(server.post("/trainers/openrlhf/sum?policy=one", body.formatted("4"))
                        .body())
                .isEqualTo("{\"rewards\":1.0,\"scores\":1.0,\"extra_logs\":{\"venire_lower_bound\":0.0}}");
        assertThat(server.post("/trainers/openrlhf/sum", body.formatted("5")).body())
                .as("the prompt's answer is not the rollout's")
                .startsWith("{\"rewards\":0.5,");
        assertThat(server.post("/trainers/openrlhf/sum", "{\"query\":[],\"prompts\":[],\"labels\":[]}")
                        .body())
                .startsWith("{\"rewards\":[],");
        assertThat(provider.received().get(0).prompt()).contains("# Task\n2+2?", "did not see\n4");
    }

    @Test
    void slimeGetsABareNumberAndItsLabelMayCarryTheContract() throws Exception {
        JsonObject body = slime("Paris")
                .put("label", "{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"Paris\"}}]}");

        assertThat(server.post("/trainers/slime/sum", slime("Paris").encode()).body())
                .isEqualTo("0.5");
        assertThat(server.post("/trainers/slime/-", body.encode()).body()).isEqualTo("1.0");
        assertThat(server.post("/trainers/slime/sum", body.encode()).body()).contains("label: holds a contract");
        assertThat(server.post("/trainers/slime/-", slime("Paris").encode()).body())
                .contains("label: must hold a contract");
        assertThat(server.post("/trainers/slime/sum?polcy=one", body.encode()).statusCode())
                .isEqualTo(400);
    }

    @Test
    void aLabelIsOneAnswer() throws Exception {
        assertThat(server.post(
                                "/trainers/slime/sum",
                                slime("0.0000001").put("label", 1e-7).encode())
                        .body())
                .isEqualTo("1.0");
        assertThat(server.post(
                                "/trainers/slime/sum",
                                slime("4").put("label", List.of(4.0)).encode())
                        .body())
                .isEqualTo("1.0");
        assertThat(server.post(
                                "/trainers/slime/sum",
                                slime("4").put("label", List.of("4", "four")).encode())
                        .body())
                .contains("label: is a list");
    }

    @Test
    void aGradeWithoutAScoreIsNeverQuietlyZero() throws Exception {
        String url = "/trainers/slime/sum?policy=one";
        provider.answers(call -> FakeProvider.text("gibberish"));
        assertThat(server.post(
                                url + "&detail=true",
                                slime("Breaks it. Answer: 4").encode())
                        .body())
                .isEqualTo("{\"score\":0.5,\"venire_lower_bound\":1}");
        assertThat(server.post(
                                url + "&on_unscorable=raise",
                                slime("Breaks it. Answer: 4").encode())
                        .statusCode())
                .isEqualTo(503);

        provider.answersInTurn(FakeProvider.error(500, "down"), verdict("MET"));
        assertThat(server.post(url, slime("Retried. Answer: 4").encode()).body())
                .isEqualTo("1.0");

        provider.answers(call -> FakeProvider.error(500, "down"));
        assertThat(server.post(url + "&retries=0", slime("Outage. Answer: 4").encode())
                        .body())
                .contains("UNAVAILABLE", "INCOMPLETE");
        JsonObject failed =
                new JsonObject(server.post("/trainers/nemo-gym/sum/verify?policy=one&retries=0", nemo("Outage."))
                        .body());
        assertThat(failed.getMap())
                .containsEntry("_ng_failure_class", "judge_failed")
                .containsEntry("mask_sample", true);
        assertThat(server.post(
                                "/trainers/nemo-gym/sum/aggregate_metrics",
                                JsonObject.of("verify_responses", JsonArray.of(failed, JsonObject.of("reward", 1)))
                                        .encode())
                        .body())
                .contains(
                        "\"key_metrics\":{\"mean/reward\":1.0,\"mean/venire_lower_bound\":0.0,\"venire_unscored\":1}");
    }

    @Test
    void aRetryAfterATimeoutIsNotPaidForTwice() throws Exception {
        CompletableFuture<Void> gaveUp = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").once(gaveUp));
        String body = slime("Slow. Answer: 4").encode();

        try (Socket impatient = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            impatient
                    .getOutputStream()
                    .write(
                            "POST /trainers/slime/sum?policy=one HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n\r\n%s"
                                    .formatted(KEY, body.length(), body)
                                    .getBytes(UTF_8));
            await().atMost(PATIENCE).until(() -> provider.open.get() == 1);
        }
        await().during(Duration.ofMillis(300)).until(() -> provider.open.get() == 1);
        gaveUp.complete(null);

        assertThat(server.post("/trainers/slime/sum?policy=one", body).body()).isEqualTo("1.0");
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void nemoGymGetsItsRequestBackWithTheReward() throws Exception {
        assertThat(server.post("/trainers/nemo-gym/sum/seed_session", "{}").body())
                .isEqualTo("{}");
        assertThat(server.get("/trainers/nemo-gym/sum/reverify_mode").body()).isEqualTo("\"stateless\"");
        assertThat(server.post("/trainers/nemo-gym/sum/verify", nemo("Answer: 4"))
                        .body())
                .startsWith(nemo("Answer: 4").replaceFirst("}$", ",\"reward\":1.0,"));
        assertThat(provider.received().get(0).prompt()).contains("[user]\n2+2?").doesNotContain("Secretly");
    }

    private static JsonObject slime(String response) {
        return JsonObject.of(
                "prompt", List.of(Map.of("role", "user", "content", "2+2?")), "response", response, "label", "4");
    }

    private static String nemo(String answer) {
        return """
                {"responses_create_params":{"input":[{"role":"user","content":"2+2?"}]},"expected_answer":"4",\
                "response":{"created_at":1766188800.250,"seed":12345678901234567890,"output":[\
                {"type":"reasoning","summary":[{"type":"summary_text","text":"Secretly 5."}]},\
                {"type":"message","role":"assistant","content":[{"type":"output_text","text":"%s"}]}]}}""".formatted(answer);
    }
}
