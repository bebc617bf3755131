package dev.venire.support.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtoJsonTest {
    private static final List<Message> PROTOTYPES = List.of(
            GradeRequest.getDefaultInstance(),
            GradeGroupResponse.getDefaultInstance(),
            GradeEvent.getDefaultInstance());

    private final Random random = new Random(3);

    @Test
    void agreesWithProtobufsOwnMappingOnRandomMessages() throws Exception {
        for (int i = 0; i < 300; i++) {
            Message prototype = PROTOTYPES.get(i % PROTOTYPES.size());
            Message message = randomMessage(prototype.newBuilderForType(), 0);
            String snakeCase = JsonFormat.printer()
                    .alwaysPrintFieldsWithNoPresence()
                    .preservingProtoFieldNames()
                    .print(message);
            String camelCase = JsonFormat.printer().print(message);

            assertThat(new ObjectMapper().readTree(ProtoJson.write(message)))
                    .isEqualTo(new ObjectMapper().readTree(snakeCase));
            assertThat(ProtoJson.read(snakeCase.getBytes(UTF_8), prototype).orThrow())
                    .isEqualTo(message);
            assertThat(ProtoJson.read(camelCase.getBytes(UTF_8), prototype).orThrow())
                    .isEqualTo(message);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "40.0, 40, 40.0",
        "2.50, 2.5, 2.50",
        "1e-7, 0.0000001, 0.0000001",
        "0.0000001, 0.0000001, 0.0000001",
        "1e999999999, 1E+999999999, 1E+999999999",
        "NaN, '', NaN"
    })
    void aBareNumberIsShortestInARequestAndKeepsItsDigitsInAContract(String bare, String inRequest, String inContract) {
        String json = "{\"reference_answer\":%1$s,\"contract\":{\"reference_answer\":%1$s}}".formatted(bare);

        assertThat(List.of(
                        ProtoJson.read(json.getBytes(UTF_8), GradeRequest.getDefaultInstance()),
                        ProtoJson.read(ProtoJson.parse(json), GradeRequest.getDefaultInstance())))
                .map(Row::orThrow)
                .map(request -> List.of(
                        request.getReferenceAnswer(), request.getContract().getReferenceAnswer()))
                .containsOnly(List.of(inRequest, inContract));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            {'policy':                                          | malformed JSON at column 11: it ends too early
            {} {}                                               | more follows the end of the value
            []                                                  | expected a JSON object, but found a list
            {'contract':{'criteria':[{},{'points':1}]}}         | contract.criteria[1].points: unknown field 'points'
            {'policy':'a','policy':'b'}                         | policy: is given twice
            {'task_id':'a','taskId':'b'}                        | task_id: is given twice
            {'submission':'text'}                               | submission: expected an object such as {"text": …}
            {'submission':{'text':5}}                           | submission.text: expected text, but found 5
            {'contract':{'criteria':{}}}                        | contract.criteria: expected a list
            {'contract':{'criteria':[{'weight':'1f'}]}}         | contract.criteria[0].weight: expected a number
            {'contract':{'cannot_assess':'MAYBE'}}              | unknown value 'MAYBE' (known: FAIL, PARTIAL, SKIP, ZERO)
            {'contract':{'references':[{'data':'!'}]}}          | contract.references[0].data: is not valid base64
            {'contract':{'references':[{'text':'','data':''}]}} | data: cannot be given together with text
            {'metadata':{'id':9007199254740993}}                | metadata.id: a whole number beyond 2^53
            """)
    void anErrorNamesTheFieldPathAndTheCause(String json, String message) {
        assertThatThrownBy(() -> Fixtures.parse(json))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({"2026-02-31T12:00:00Z", "2026-01-31T25:00:00Z", "2026-01-31T12:00:00junkZ"})
    void anImpossibleTimeIsAnError(String time) {
        assertThatThrownBy(() -> Fixtures.parse("{'create_time':'" + time + "'}", Grade.getDefaultInstance()))
                .hasMessageStartingWith("create_time: expected a time");
    }

    @Test
    void refusesDeepNestingAndTooManyValues() {
        assertThatThrownBy(() -> Fixtures.parse("{'metadata':{'a':" + "[".repeat(100_000)))
                .hasMessageContaining("limit of 100 levels");
        assertThatThrownBy(() -> Fixtures.parse("{'metadata':{'a':[" + "1,".repeat(600_000) + "1]}}"))
                .hasMessageContaining("limit of 500000");
    }

    @Test
    void aBadMessageStillHasItsId() {
        Row<GradeRequest> row = ProtoJson.read(
                "{\"contract\":{\"x\":[{\"y\":1}],\"z\":2},\"request_id\":\"r7\"}".getBytes(UTF_8),
                GradeRequest.getDefaultInstance());

        assertThat(row.problem()).hasMessageStartingWith("contract.x:");
        assertThat(row.value().getRequestId()).isEqualTo("r7");
    }

    @Test
    void halfAnEmojiIsRepairedAndMetadataComesBackAsSent() {
        GradeRequest request =
                Fixtures.parse("{'submission':{'text':'a\\ud83d'},'metadata':{'step':3,'x':[0.5,null,{'y':true}]}}");

        assertThat(request.getSubmission().getText()).isEqualTo("a\uFFFD");
        assertThat(Fixtures.json(request.getMetadata())).isEqualTo("{\"step\":3,\"x\":[0.5,null,{\"y\":true}]}");
    }

    private Message randomMessage(Message.Builder builder, int depth) {
        if (builder instanceof Struct.Builder struct) {
            return struct.putFields("k", Value.newBuilder().setNumberValue(0.25).build())
                    .build();
        }
        if (builder instanceof Timestamp.Builder time) {
            return time.setSeconds(random.nextInt())
                    .setNanos(random.nextInt(1_000_000) * 1_000)
                    .build();
        }
        for (FieldDescriptor field : builder.getDescriptorForType().getFields()) {
            for (int count = depth > 5 ? 0 : random.nextInt(field.isMapField() ? 2 : 3); count > 0; count--) {
                Object value =
                        switch (field.getJavaType()) {
                            case STRING -> List.of("", "plain", "\"\\\n\0<é😀").get(random.nextInt(3));
                            case DOUBLE -> random.nextGaussian() * 1e-4;
                            case INT -> random.nextInt();
                            case BOOLEAN -> random.nextBoolean();
                            case BYTE_STRING -> ByteString.copyFromUtf8("ÿþ?>" + random.nextInt());
                            case ENUM -> field.getEnumType().getValues().get(random.nextInt(2));
                            default -> randomMessage(builder.newBuilderForField(field), depth + 1);
                        };
                builder = field.isRepeated() ? builder.addRepeatedField(field, value) : builder.setField(field, value);
            }
        }
        return builder.build();
    }
}
