package dev.venire.app.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.v1.Batch;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every id that the server accepts can be fetched again. */
class IdsInUrlsIT extends SharedServerTestBase {

    static Stream<String> ids() {
        return Stream.of(
                "審".repeat(512),
                "..",
                ".",
                "-",
                "/",
                "x/../y",
                "a//b",
                "end/",
                "100%",
                "%2F",
                "a;b=c",
                "a?b#c&d",
                "a+b c",
                "\n",
                "import");
    }

    @ParameterizedTest
    @MethodSource("ids")
    void aGradeIsFoundByItsIdInThePathOrInTheQuery(String id) throws Exception {
        server.postMessage("/v1/grade", Fixtures.json(request(id, "ids")), GRADE);

        for (String rest : List.of(encode(id), "-?request_id=" + encode(id))) {
            assertThat(server.getMessage("/v1/grades/" + rest, GRADE).getRequestId())
                    .isEqualTo(id);
            assertThat(server.get("/v1/reports/grades/" + rest).statusCode()).isEqualTo(200);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"ids/../x", "ids//x", "ids/./x"})
    void aContractsNameIsNotNormalised(String name) throws Exception {
        registerContract(
                "{\"name\":\"%s\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"valid_json\":{}}]}}".formatted(name));

        for (String rest : List.of(name, encode(name), "-?name=" + name)) {
            assertThat(server.get("/v1/contracts/" + rest).body()).contains("\"name\":\"" + name + "\"");
        }
    }

    @Test
    void aBatchMayHaveTheLongestId() throws Exception {
        String id = "審".repeat(512);

        assertThat(server.postMessage(
                                "/v1/batches?request_id=" + encode(id),
                                Fixtures.json(request("", "ids")),
                                Batch.getDefaultInstance())
                        .getRequestId())
                .isEqualTo(id);
    }

    private static String encode(String id) {
        return URLEncoder.encode(id, UTF_8).replace("+", "%20");
    }
}
