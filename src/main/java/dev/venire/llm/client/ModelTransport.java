package dev.venire.llm.client;

import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Price;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.dialect.RequestEncoder;
import dev.venire.llm.dialect.ResponseDecoder;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import io.smallrye.mutiny.Uni;
import io.vertx.core.http.RequestOptions;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One attempt at one judge's model: the request out, the response read and priced. */
final class ModelTransport {
    private static final int MAX_MESSAGE = 400;

    private final JudgeSettings judge;
    private final HttpEndpoint endpoint;
    private final @Nullable String key;
    private final Dialect dialect;
    private final RequestOptions target;
    private final RequestEncoder bodies;

    ModelTransport(JudgeSettings judge, Dialect dialect, HttpEndpoint endpoint, @Nullable String key) {
        this.judge = judge;
        this.endpoint = endpoint;
        this.key = key;
        this.dialect = dialect;
        this.target = endpoint.target(dialect, key);
        this.bodies = new RequestEncoder(dialect, judge.extraBody());
    }

    byte[][] encode(ModelCall call) {
        return bodies.encode(call);
    }

    Uni<Outcome> attempt(byte[][] body) {
        return endpoint.post(target, body).onItemOrFailure().transform((response, failure) -> {
            Outcome outcome = failure == null ? ResponseDecoder.read(response, dialect) : unreachable(failure);
            return outcome instanceof Outcome.Reply reply
                    ? new Outcome.Reply(reply.text(), reply.cutOff(), reply.simulated(), priced(reply.usage()))
                    : worded((Outcome.Fault) outcome);
        });
    }

    private static Outcome unreachable(Throwable failure) {
        String message =
                requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
        return failure instanceof TimeoutException
                ? Outcome.Fault.of(Kind.TIMEOUT, message).atUnknownCost()
                : Outcome.Fault.of(Kind.OUTAGE, message);
    }

    /** Providers echo what they were sent, so the key is taken out before the message goes anywhere. */
    private Outcome worded(Outcome.Fault fault) {
        String message = key == null ? fault.message() : fault.message().replace(key, "[key]");
        return new Outcome.Fault(
                fault.kind(),
                Unicode.wellFormed(Excerpt.line(message, MAX_MESSAGE)),
                fault.retryAfter(),
                priced(fault.usage()));
    }

    /** A reported cost wins over the configured price. With neither, or with no token counts, it stays unknown. */
    private Usage priced(Usage usage) {
        Price price = judge.price();
        if (usage.hasCostUsd() || price == null || usage.getInputTokens() == 0) {
            return usage;
        }
        return usage.toBuilder().setCostUsd(price.of(usage)).build();
    }
}
