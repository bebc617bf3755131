package dev.venire.app.http;

import static dev.venire.testing.FakeProvider.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.base.Splitter;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import io.vertx.core.buffer.Buffer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A connection that has reached {@code max-connection-age} is sent a GOAWAY, and loses none of its calls. */
class ConnectionAgeIT {
    @Test
    void aCallThatCrossesTheGoAwayIsAnsweredAndSoAreThoseBesideIt(@TempDir Path folder) throws Exception {
        CompletableFuture<Void> crossed = new CompletableFuture<>();
        try (FakeProvider provider = new FakeProvider();
                VenireProcess server =
                        VenireProcess.serve(folder, Fixtures.juries(provider, "") + "max-connection-age: 1ms");
                RawHttp2 client = new RawHttp2(server.port())) {
            provider.answers(
                    call -> call.prompt().contains("held") ? verdict("MET").heldUntil(crossed) : verdict("MET"));
            client.grade(1, "held");
            await().atMost(Duration.ofMinutes(1)).until(() -> provider.openCalls.get() == 1);
            client.grade(3, "on an old connection");
            client.readUntil(RawHttp2.GO_AWAY, 0);

            client.grade(5, "crossing");
            assertThat(client.readGrade(5).getPassed()).isTrue();
            crossed.complete(null);

            assertThat(client.readGrade(1).getPassed()).isTrue();
        }
    }

    /** A minimal HTTP/2 client that ignores a GOAWAY, as a client does that has not yet received it. */
    private static final class RawHttp2 implements AutoCloseable {
        static final int DATA = 0;
        static final int HEADERS = 1;
        static final int SETTINGS = 4;
        static final int GO_AWAY = 7;
        static final int END_STREAM = 1;
        static final int END_HEADERS = 4;

        private final Socket socket;

        RawHttp2(int port) throws IOException {
            socket = new Socket(InetAddress.getLoopbackAddress(), port);
            socket.setSoTimeout(60_000);
            socket.getOutputStream().write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(UTF_8));
            write(SETTINGS, 0, 0, Buffer.buffer());
        }

        void grade(int stream, String text) throws IOException {
            Buffer headers = Buffer.buffer();
            for (String header : List.of(
                    ":method POST",
                    ":scheme http",
                    ":authority x",
                    ":path /venire.v1.GradingService/Grade",
                    "content-type application/grpc")) {
                headers.appendByte((byte) 0);
                Splitter.on(' ')
                        .split(header)
                        .forEach(
                                part -> headers.appendByte((byte) part.length()).appendString(part));
            }
            write(HEADERS, END_HEADERS, stream, headers);
            write(DATA, END_STREAM, stream, RawGrpc.framed(Fixtures.request("one", text)));
        }

        Grade readGrade(int stream) throws IOException {
            byte[] framed = readUntil(DATA, stream);
            return Grade.parser().parseFrom(framed, 5, framed.length - 5);
        }

        byte[] readUntil(int type, int stream) throws IOException {
            DataInputStream in = new DataInputStream(socket.getInputStream());
            while (true) {
                int lengthAndType = in.readInt();
                in.readByte();
                int id = in.readInt();
                byte[] payload = in.readNBytes(lengthAndType >>> 8);
                if ((lengthAndType & 0xFF) == type && id == stream) {
                    return payload;
                }
            }
        }

        private void write(int type, int flags, int stream, Buffer payload) throws IOException {
            socket.getOutputStream()
                    .write(Buffer.buffer()
                            .appendInt(payload.length() << 8 | type)
                            .appendByte((byte) flags)
                            .appendInt(stream)
                            .appendBuffer(payload)
                            .getBytes());
        }

        @Override
        public void close() throws IOException {
            socket.close();
        }
    }
}
