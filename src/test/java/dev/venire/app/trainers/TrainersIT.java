package dev.venire.app.trainers;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.startsWith;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.RawPost;
import dev.venire.testing.SharedServerTestBase;
import io.restassured.response.ValidatableResponse;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The reward routes for OpenRLHF, slime and NeMo Gym. The bodies are those that each trainer's source code sends. */
class TrainersIT extends SharedServerTestBase {
    @Test
    void openRlhfGetsAScalarForItsOneRolloutAndAnEmptyReplyForNone() {
        String body =
                "{\"query\":[\"2+2? Answer: 4\\n%s<|im_end|>\"],\"prompts\":[\"2+2? Answer: 4\\n\"],\"labels\":[4]}";

        post("/trainers/openrlhf/sum?policy=one", body.formatted("4"))
                .body(equalTo("{\"rewards\":1.0,\"scores\":1.0,\"extra_logs\":{\"venire_lower_bound\":0.0}}"));
        post("/trainers/openrlhf/sum", body.formatted("5"))
                .onFailMessage("the prompt's answer is not the rollout's")
                .body(startsWith("{\"rewards\":0.5,"));
        post("/trainers/openrlhf/sum", "{\"query\":[],\"prompts\":[],\"labels\":[]}")
                .body(startsWith("{\"rewards\":[],"));
        assertThat(provider.received().get(0).prompt()).contains("# Task\n2+2?", "did not see\n4");
    }

    @Test
    void slimeGetsAPlainNumberAndItsLabelMayCarryTheContract() {
        String withAnswer = slime("Paris").encode();
        String withContract = slime("Paris")
                .put("label", "{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"Paris\"}}]}")
                .encode();

        post("/trainers/slime/sum", withAnswer).body(equalTo("0.5"));
        post("/trainers/slime/-", withContract).body(equalTo("1.0"));
        post("/trainers/slime/sum", withContract).body(containsString("label: holds a contract"));
        post("/trainers/slime/-", withAnswer).body(containsString("label: must hold a contract"));
        post("/trainers/slime/sum?polcy=one", withContract).statusCode(400);
    }

    @Test
    void aLabelIsOneAnswerOrSeveral() {
        String url = "/trainers/slime/sum";

        post(url, slime("0.0000001").put("label", 1e-7).encode()).body(equalTo("1.0"));
        post(url, slime("4").put("label", List.of(4.0)).encode()).body(equalTo("1.0"));
        post(url, slime("4").put("label", List.of("four", 4)).encode()).body(equalTo("1.0"));
        post(url, slime("4").put("label", Map.of("target", 4)).encode()).body(containsString("label: holds an object"));
    }

    @Test
    void aGradeWithoutAScoreIsNeverQuietlyZero() {
        String url = "/trainers/slime/sum?policy=one";
        provider.answers(call -> FakeProvider.text("gibberish"));
        post(url + "&detail=true", slime("Breaks it. Answer: 4").encode())
                .body(equalTo("{\"score\":0.5,\"venire_lower_bound\":1}"));
        post(url + "&on_unscorable=raise", slime("Breaks it. Answer: 4").encode())
                .statusCode(503);

        provider.answersInOrder(FakeProvider.error(500, "down"), verdict("MET"));
        post(url, slime("Retried. Answer: 4").encode()).body(equalTo("1.0"));

        provider.answers(call -> FakeProvider.error(500, "down"));
        post(url + "&retries=0", slime("Outage. Answer: 4").encode())
                .body(containsString("UNAVAILABLE"), containsString("INCOMPLETE"));
        String failed = post("/trainers/nemo-gym/sum/verify?policy=one&retries=0", nemo("Outage."))
                .body("_ng_failure_class", equalTo("judge_failed"))
                .body("mask_sample", equalTo(true))
                .extract()
                .asString();
        JsonArray responses = JsonArray.of(new JsonObject(failed), JsonObject.of("reward", 1));
        post(
                        "/trainers/nemo-gym/sum/aggregate_metrics",
                        JsonObject.of("verify_responses", responses).encode())
                .body(containsString(
                        "\"key_metrics\":{\"mean/reward\":1.0,\"mean/venire_lower_bound\":0.0,\"venire_unscored\":1}"));
    }

    @Test
    void aRetryAfterATimeoutIsNotPaidForTwice() throws Exception {
        CompletableFuture<Void> gaveUp = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(gaveUp));
        String body = slime("Slow. Answer: 4").encode();

        try (Socket unused = RawPost.complete(server, "/trainers/slime/sum?policy=one", body)) {
            await().atMost(TIMEOUT).until(() -> provider.openCalls.get() == 1);
        }
        await().during(Duration.ofMillis(300)).until(() -> provider.openCalls.get() == 1);
        gaveUp.complete(null);

        post("/trainers/slime/sum?policy=one", body).body(equalTo("1.0"));
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void nemoGymGetsItsRequestBackWithTheReward() {
        post("/trainers/nemo-gym/sum/seed_session", "{}").body(equalTo("{}"));
        server.given().when().get("/trainers/nemo-gym/sum/reverify_mode").then().body(equalTo("\"stateless\""));
        post("/trainers/nemo-gym/sum/verify", nemo("Answer: 4"))
                .body(startsWith(nemo("Answer: 4").replaceFirst("}$", ",\"reward\":1.0,")));
        assertThat(provider.received().get(0).prompt()).contains("[user]\n2+2?").doesNotContain("Secretly");
    }

    private static ValidatableResponse post(String url, String body) {
        return server.given().body(body).when().post(url).then();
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
