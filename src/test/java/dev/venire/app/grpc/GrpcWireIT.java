package dev.venire.app.grpc;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import com.google.common.util.concurrent.Futures;
import com.google.rpc.RetryInfo;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** gRPC messages as they are on the wire: split at any byte, compressed, damaged, and too many at once. */
class GrpcWireIT extends StatelessServerTestBase {
    private record CallResult(String status, String message, List<Grade> grades) {}

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            garbage   | 3 | cannot be read as a GradeRequest
            not UTF-8 | 3 | invalid UTF-8
            not gzip  | 3 | Not in GZIP format
            too many  | 3 | more values than the limit of 500000
            large     | 8 | larger than the limit of 16 MiB
            inflating | 8 | larger than the limit of 16 MiB
            """)
    void aBadMessageIsRefusedAndInAStreamAlone(String fault, String status, String expectedMessage) throws Exception {
        Buffer good = RawGrpc.framed(requestWithPadding(0));
        Buffer bad = badMessage(fault);

        CallResult single = call("Grade", "gzip", List.of(bad));
        CallResult stream = call("GradeStream", "gzip", List.of(good, bad, good));

        assertThat(single.status()).isEqualTo(status);
        assertThat(single.message()).contains(expectedMessage);
        assertThat(stream.status()).isEqualTo("0");
        assertThat(stream.grades())
                .extracting(Grade::getStatus)
                .containsExactly(Grade.Status.GRADED, Grade.Status.REJECTED, Grade.Status.GRADED);
        assertThat(stream.grades().get(1).getFailure().getMessage()).contains(expectedMessage);
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "deflate"})
    void messagesAreFoundWhereverTheFramesEnd(String encoding) throws Exception {
        Buffer whole = Buffer.buffer();
        for (int size = 0; size < 50; size++) {
            whole.appendBuffer(
                    size % 2 == 0
                            ? RawGrpc.framed(requestWithPadding(size))
                            : compressed(encoding, requestWithPadding(size).toByteArray(), 1));
        }
        whole.appendBuffer(framed(0, new byte[0])).appendBuffer(RawGrpc.framed(requestWithPadding(0)), 0, 9);
        List<Buffer> frames = new ArrayList<>();
        Random random = new Random(3);
        for (int start = 0;
                start < whole.length();
                start += frames.get(frames.size() - 1).length()) {
            frames.add(whole.getBuffer(start, Math.min(whole.length(), start + (1 << random.nextInt(8)))));
        }

        List<Grade> grades = call("GradeStream", encoding, frames).grades();

        assertThat(grades.subList(0, 50))
                .extracting(Grade::getMetadata)
                .isEqualTo(IntStream.range(0, 50)
                        .mapToObj(size -> requestWithPadding(size).getMetadata())
                        .toList());
        assertThat(grades.subList(50, grades.size()))
                .extracting(grade -> grade.getFailure().getMessage())
                .containsExactly(
                        "contract: is required, or else contract_name", "what was sent is not one whole gRPC message");
    }

    @Test
    void aCallOfOneRequestTakesExactlyOne() throws Exception {
        Buffer good = RawGrpc.framed(requestWithPadding(0));

        assertThat(call("Grade", "identity", List.of()).status()).isEqualTo("3");
        assertThat(call("Grade", "identity", List.of(good, good)).status()).isEqualTo("3");
        assertThat(call("Grade", "zstd", List.of(good)).status()).isEqualTo("12");
    }

    @Test
    void binaryMetadataIsIgnored() {
        Future<HttpClientResponse> response = RawGrpc.open(server.port(), "GradingService/Grade")
                .putHeader("x-trace-bin", "AAAA,BBBB")
                .send(RawGrpc.framed(requestWithPadding(0)));

        assertThat(response.compose(answer -> answer.body().map(body -> answer.getTrailer("grpc-status")))
                        .toCompletionStage())
                .succeedsWithin(TIMEOUT)
                .isEqualTo("0");
    }

    @Test
    void onlyAPostRunsAnRpc() {
        Future<HttpClientResponse> response = RawGrpc.open(server.port(), "GradingService/Grade")
                .setMethod(HttpMethod.PUT)
                .send(RawGrpc.framed(requestWithPadding(0)));

        assertThat(response.toCompletionStage())
                .succeedsWithin(TIMEOUT)
                .extracting(
                        refused -> refused.getHeader("grpc-status"),
                        refused -> refused.getHeader("grpc-accept-encoding"))
                .containsExactly("12", "identity,gzip,deflate");
    }

    @Test
    void anErrorsPunctuationIsNotEscaped() throws Exception {
        assertThat(call("Grade", "identity", List.of(framed(0, new byte[0]))).message())
                .isEqualTo("contract: is required, or else contract_name");
    }

    @Test
    void aRealClientMayCompressAndReadsAnErrorInAnyScript() {
        var grpc = GradingServiceGrpc.newBlockingStub(server.channel()).withCompression("gzip");

        assertThat(grpc.grade(Fixtures.request("one", "text")).getPassed()).isTrue();
        assertThatThrownBy(() -> grpc.grade(Fixtures.request("é+100% 字", "text")))
                .hasMessageStartingWith("INVALID_ARGUMENT: policy: unknown policy 'é+100% 字'");
    }

    @Test
    void moreLargeCallsAtOnceThanTheHeapHoldsAreToldToComeBack() throws Exception {
        var grpc = GradingServiceGrpc.newFutureStub(server.channel());
        GradeRequest large = Fixtures.request("one", "x".repeat(8_000_000));
        var calls = IntStream.range(0, 40).mapToObj(i -> grpc.grade(large)).toList();

        Futures.successfulAsList(calls).get(1, TimeUnit.MINUTES);

        assertThat(calls)
                .extracting(call -> outcome(call))
                .contains(Status.Code.RESOURCE_EXHAUSTED)
                .isSubsetOf(Status.Code.RESOURCE_EXHAUSTED, Status.Code.OK);
        assertThat(calls)
                .filteredOn(call -> outcome(call) != Status.Code.OK)
                .allSatisfy(call -> assertThat(StatusProto.fromThrowable(catchThrowable(call::get))
                                .getDetails(0)
                                .unpack(RetryInfo.class)
                                .getRetryDelay()
                                .getSeconds())
                        .isEqualTo(1));
        await().atMost(TIMEOUT)
                .ignoreExceptions()
                .until(() -> grpc.grade(large).get().getPassed());
    }

    private static Status.Code outcome(java.util.concurrent.Future<Grade> done) {
        try {
            Futures.getUnchecked(done);
            return Status.Code.OK;
        } catch (RuntimeException e) {
            return Status.fromThrowable(e).getCode();
        }
    }

    private static Buffer badMessage(String fault) throws IOException {
        String request = Fixtures.request("one", "TEXT").toByteString().toString(ISO_8859_1);
        // An empty `submission` field. Protobuf allows a field to be repeated any number of times on the wire.
        String empty = Character.toString(GradeRequest.SUBMISSION_FIELD_NUMBER << 3 | 2) + "\0";
        return switch (fault) {
            case "garbage" -> framed(0, "\377\377\377".getBytes(ISO_8859_1));
            case "not UTF-8" -> framed(0, request.replace("TEXT", "\377EXT").getBytes(ISO_8859_1));
            case "not gzip" -> framed(1, request.getBytes(ISO_8859_1));
            case "too many" -> framed(0, empty.repeat(600_000).getBytes(ISO_8859_1));
            case "large" -> RawGrpc.framed(requestWithPadding(17 << 20));
            default -> compressed("gzip", new byte[1 << 20], 300);
        };
    }

    private static Buffer compressed(String encoding, byte[] bytes, int copies) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out =
                encoding.equals("gzip") ? new GZIPOutputStream(packed) : new DeflaterOutputStream(packed)) {
            for (int i = 0; i < copies; i++) {
                out.write(bytes);
            }
        }
        return framed(1, packed.toByteArray());
    }

    private static Buffer framed(int compressed, byte[] bytes) {
        return Buffer.buffer()
                .appendByte((byte) compressed)
                .appendInt(bytes.length)
                .appendBytes(bytes);
    }

    /** Makes one call. Each frame is written only after the last has left, or Netty would merge them. */
    private static CallResult call(String method, String encoding, List<Buffer> frames) throws Exception {
        HttpClientRequest request = RawGrpc.open(server.port(), "GradingService/" + method)
                .putHeader("grpc-encoding", encoding)
                .setChunked(true);
        Future<Buffer> body = request.response().compose(HttpClientResponse::body);
        for (Buffer frame : frames) {
            join(request.write(frame));
        }
        request.end();
        List<Grade> grades = new ArrayList<>();
        for (Buffer rest = join(body); rest.length() > 0; rest = rest.slice(5 + rest.getInt(1), rest.length())) {
            grades.add(Grade.parseFrom(rest.getBytes(5, 5 + rest.getInt(1))));
        }
        grades.sort(Comparator.comparingInt(Grade::getIndex));
        HttpClientResponse response = join(request.response());
        MultiMap status = grades.isEmpty() ? response.headers() : response.trailers();
        return new CallResult(
                status.get("grpc-status"),
                Objects.toString(status.get("grpc-message"), "").replace("%20", " "),
                grades);
    }

    private static <T> T join(Future<T> future) throws Exception {
        return future.toCompletionStage().toCompletableFuture().get(1, TimeUnit.MINUTES);
    }
}
