package dev.venire.app.rest;

import com.google.protobuf.Message;
import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Splits an NDJSON body into messages. A line that is malformed or too long becomes a row with a problem. */
final class NdjsonSplitter<M extends Message> implements RequestStreamReader.Splitter<Row<M>> {
    private final M prototype;
    private InboundBuffer line = new InboundBuffer(0);

    private NdjsonSplitter(M prototype) {
        this.prototype = prototype;
    }

    static <M extends Message> RequestStreamReader<Row<M>> read(RoutingContext call, M prototype) {
        return new RequestStreamReader<>(call, new NdjsonSplitter<>(prototype));
    }

    @Override
    public List<Row<M>> split(Buffer chunk) {
        List<Row<M>> rows = new ArrayList<>();
        int start = 0;
        for (int i = 0; i < chunk.length(); i++) {
            if (chunk.getByte(i) == '\n') {
                line.append(chunk.slice(start, i));
                takeLine().ifPresent(rows::add);
                start = i + 1;
            }
        }
        line.append(chunk.slice(start, chunk.length()));
        return rows;
    }

    @Override
    public List<Row<M>> remainder() {
        return takeLine().stream().toList();
    }

    @Override
    public void close() {
        line.close();
    }

    private Optional<Row<M>> takeLine() {
        try (InboundBuffer taken = line) {
            line = new InboundBuffer(0);
            if (taken.isTooLarge()) {
                return Optional.of(
                        Row.of(prototype).withProblem(Limits.exceeded("", "the line " + Limits.MESSAGE_TOO_LARGE)));
            }
            byte[] json = taken.bytes();
            boolean blank = IntStream.range(0, json.length).allMatch(i -> Character.isWhitespace(json[i]));
            return blank ? Optional.empty() : Optional.of(ProtoJson.read(json, prototype));
        }
    }
}
