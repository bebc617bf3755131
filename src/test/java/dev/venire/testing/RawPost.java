package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;

/**
 * Writes an HTTP/1.1 POST to a plain socket, for tests of clients that hang up, stop sending or never read. Each method
 * returns the open socket, and closing it is how the client leaves.
 */
public final class RawPost {
    private RawPost() {}

    /** Sends a whole request. */
    public static Socket complete(VenireProcess server, String path, String body) throws IOException {
        return partial(server, path, body.getBytes(UTF_8).length, body);
    }

    /** Announces a body of {@code contentLength} bytes, and sends only its start. */
    public static Socket partial(VenireProcess server, String path, int contentLength, String start)
            throws IOException {
        return send(server, path, "Content-Length: " + contentLength, start);
    }

    /** Sends one chunk of a chunked body, without the empty chunk that would end it. */
    public static Socket firstChunk(VenireProcess server, String path, String chunk) throws IOException {
        return send(
                server,
                path,
                "Transfer-Encoding: chunked",
                "%x\r\n%s\r\n".formatted(chunk.getBytes(UTF_8).length, chunk));
    }

    private static Socket send(VenireProcess server, String path, String lengthHeader, String body) throws IOException {
        String authorization = server.hasKey() ? "Authorization: Bearer " + server.key() + "\r\n" : "";
        String request =
                "POST %s HTTP/1.1\r\nHost: x\r\n%s%s\r\n\r\n%s".formatted(path, authorization, lengthHeader, body);
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }
}
