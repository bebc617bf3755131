package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.v1.Grade;
import io.vertx.core.buffer.Buffer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;

/** A minimal HTTP/2 client that ignores a GOAWAY, as a client does that has not yet received it. */
final class RawHttp2 implements AutoCloseable {
    static final int DATA = 0;
    static final int HEADERS = 1;
    static final int SETTINGS = 4;
    static final int PING = 6;
    static final int GO_AWAY = 7;
    static final int END_STREAM = 1;
    static final int ACK = 1;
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
                    .forEach(part -> headers.appendByte((byte) part.length()).appendString(part));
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

    void answerPing(byte[] payload) throws IOException {
        write(PING, ACK, 0, Buffer.buffer(payload));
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
