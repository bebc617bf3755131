package dev.venire.app.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.StreamClient;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Submissions of 15 MB, on a server with a 256 MB heap and both stores. The peer of the same name sends 200. */
class LargeSubmissionsIT extends SharedServerTestBase {

    @Test
    void inAStreamEachIsGradedOrRefusedByName() throws Exception {
        List<GradeRequest> requests = requests("stream");

        assertGradedOrRefused(
                "stream",
                new StreamClient(server.channel(), requests.size(), requests::get)
                        .read()
                        .grades
                        .get(2, TimeUnit.MINUTES));
    }

    @Test
    void inABatchEachIsGradedOrRefusedByName() throws Exception {
        String lines = requests("batch").stream().map(Fixtures::json).collect(Collectors.joining("\n"));

        String id = new JsonObject(server.post("/v1/batches", lines).body()).getString("id");

        assertGradedOrRefused("batch", server.getGrades("/v1/batches/" + id + "/results"));
    }

    /** One emoji doubles the memory of a text, and this heap has too little for that. */
    private static List<GradeRequest> requests(String way) {
        String words = "Two and two are added.\n".repeat(625_000);
        return List.of(
                request(way + " thinking", "<think>Add them.</think>" + words + way),
                request(way + " emoji", "🙂" + words),
                request(way + " CJK", "二加二等于四。".repeat(714_000) + way));
    }

    private static void assertGradedOrRefused(String way, List<Grade> grades) {
        assertThat(grades)
                .extracting(grade -> grade.getRequestId() + " " + grade.getStatus())
                .containsExactlyInAnyOrder(way + " thinking GRADED", way + " emoji REJECTED", way + " CJK GRADED");
        assertThat(grades).anyMatch(grade -> grade.getFailure().getMessage().contains("a larger heap"));
    }
}
