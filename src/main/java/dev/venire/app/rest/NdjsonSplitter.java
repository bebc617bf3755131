package dev.venire.app.rest;

import com.google.protobuf.Message;
import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.support.json.ShortFields;
import dev.venire.support.memory.ArrivalBudget;
import dev.venire.support.memory.Footprint;
import dev.venire.support.memory.Undecoded;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Splits an NDJSON body into messages. A line that is malformed or too long becomes a row with a problem. */
final class NdjsonSplitter<M extends Message> implements RequestStreamReader.Splitter<Undecoded<M>> {

    private record Line<M extends Message>(InboundBuffer json, M prototype) implements Undecoded<M> {
        @Override
        public Footprint footprint() {
            return json.footprintAsJson();
        }

        @Override
        public Row<M> decode() {
            return json.isTooLarge()
                    ? Row.of(prototype).withProblem(Limits.exceeded("", "the line " + Limits.MESSAGE_TOO_LARGE))
                    : ProtoJson.read(json.takeBytes(), prototype);
        }

        @Override
        public Row<M> reject(InvalidInputException problem) {
            try (json) {
                return Row.of(ShortFields.ofJson(json::openStream, prototype)).withProblem(problem);
            }
        }
    }

    private final M prototype;
    private final ArrivalBudget.Sender sender;
    private InboundBuffer line;

    private NdjsonSplitter(M prototype, ArrivalBudget.Sender sender) {
        this.prototype = prototype;
        this.sender = sender;
        this.line = new InboundBuffer(sender, 0);
    }

    static <M extends Message> RequestStreamReader<Undecoded<M>> read(
            RoutingContext call, long consumerBytes, M prototype) {
        return new RequestStreamReader<>(call, consumerBytes, sender -> new NdjsonSplitter<>(prototype, sender));
    }

    @Override
    public List<Undecoded<M>> split(Buffer chunk) {
        List<Undecoded<M>> lines = new ArrayList<>();
        int start = 0;
        for (int i = 0; i < chunk.length(); i++) {
            if (chunk.getByte(i) == '\n') {
                line.append(chunk.slice(start, i));
                takeLine().ifPresent(lines::add);
                start = i + 1;
            }
        }
        line.append(chunk.slice(start, chunk.length()));
        return lines;
    }

    @Override
    public List<Undecoded<M>> remainder() {
        return takeLine().stream().toList();
    }

    private Optional<Undecoded<M>> takeLine() {
        InboundBuffer taken = line;
        line = new InboundBuffer(sender, 0);
        if (taken.isBlank()) {
            taken.close();
            return Optional.empty();
        }
        return Optional.of(new Line<>(taken, prototype));
    }
}
