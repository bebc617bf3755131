package dev.venire.support.memory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectWriter;
import com.google.common.primitives.Bytes;
import dev.venire.support.json.ProtoJson;
import dev.venire.support.json.ShortFields;
import dev.venire.testing.Fixtures;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FootprintTest {
    static Stream<Arguments> texts() {
        return Stream.of(
                arguments("plain", 5, 0),
                arguments("café", 4, 0),
                arguments("二加二", 6, 0),
                arguments("one 😀", 12, 0),
                arguments("a\n\"\1", 4, 7));
    }

    @ParameterizedTest
    @MethodSource("texts")
    void aTextIsMeasuredAlikeInEveryForm(String text, int stringBytes, int escapeBytes) throws IOException {
        Footprint binary = Footprint.of(Submission.newBuilder().setText(text).build());
        Footprint decoded = Footprint.ofJoined(List.of(text));

        assertThat(List.of(binary, decoded)).allSatisfy(footprint -> {
            assertThat(footprint.stringBytes()).isEqualTo(stringBytes);
            assertThat(footprint.escapeBytes()).isEqualTo(escapeBytes);
        });
        assertThat(decoded.encodedBytes()).isEqualTo(text.getBytes(UTF_8).length);
        ObjectWriter plain = new ObjectMapper().writer();
        for (ObjectWriter writer : List.of(plain, plain.with(JsonWriteFeature.ESCAPE_NON_ASCII))) {
            List<byte[]> singleBytes = Bytes.asList(
                            writer.writeValueAsString(text).getBytes(UTF_8))
                    .stream()
                    .map(single -> new byte[] {single})
                    .toList();
            assertThat(Footprint.ofJson(singleBytes).stringBytes()).isEqualTo(stringBytes);
        }
    }

    @Test
    void oneWideTextWidensAllThatAreJoinedToIt() {
        assertThat(Footprint.ofJoined(List.of("x".repeat(99), "二")).stringBytes())
                .isEqualTo(200);
    }

    @Test
    void aMessageOfSmallValuesCountsForManyTimesItsLength() {
        byte[] json = ("{\"metadata\":{\"x\":[" + "{},".repeat(999) + "{}]}}").getBytes(UTF_8);
        GradeRequest request =
                ProtoJson.read(json, GradeRequest.getDefaultInstance()).orThrow();

        assertThat(List.of(Footprint.ofJson(List.of(json)), Footprint.of(request)))
                .allMatch(footprint -> footprint.toHold() > 200 * 1_000);
    }

    @Test
    void aRequestThatIsTooLargeToDecodeStillGivesItsIds() {
        GradeRequest ids = Fixtures.parse("{'request_id':'二','task_id':'t','metadata':{'a':[1,{'b':2}]}}");
        GradeRequest request = ids.toBuilder()
                .setSubmission(Submission.newBuilder().setText("x\"".repeat(100_000)))
                .build();
        GradeRequest empty = GradeRequest.getDefaultInstance();

        assertThat(ShortFields.ofProtobuf(request.toByteString().newInput(), empty))
                .isEqualTo(ids);
        assertThat(ShortFields.ofJson(() -> new ByteArrayInputStream(ProtoJson.write(request)), empty))
                .isEqualTo(ids);
    }
}
