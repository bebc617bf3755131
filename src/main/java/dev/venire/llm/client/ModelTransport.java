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
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Makes single attempts at one judge's model: it posts the request, decodes the response and adds the cost. */
final class ModelTransport {
    private static final int MAX_MESSAGE_LENGTH = 400;

    private final JudgeSettings judge;
    private final HttpEndpoint endpoint;
    private final @Nullable String apiKey;
    private final Dialect dialect;
    private final RequestOptions requestOptions;
    private final RequestEncoder encoder;
    private volatile boolean unreachable;

    ModelTransport(JudgeSettings judge, Dialect dialect, HttpEndpoint endpoint, @Nullable String apiKey) {
        this.judge = judge;
        this.endpoint = endpoint;
        this.apiKey = apiKey;
        this.dialect = dialect;
        this.requestOptions = endpoint.requestOptions(dialect.path(endpoint.basePath()), dialect.headers(apiKey));
        this.encoder = new RequestEncoder(dialect, judge.extraBody());
    }

    byte[][] encode(ModelCall call) {
        return encoder.encode(call);
    }

    /** Whether the last attempt got no connection. */
    boolean isUnreachable() {
        return unreachable;
    }

    Uni<Outcome> send(byte[][] body) {
        return endpoint.post(requestOptions, body).onItemOrFailure().transform((response, failure) -> {
            unreachable = failure instanceof ConnectException || failure instanceof UnknownHostException;
            Outcome outcome = failure == null ? ResponseDecoder.decode(response, dialect) : connectionFault(failure);
            return outcome instanceof Outcome.Reply reply
                    ? new Outcome.Reply(reply.text(), reply.cutOff(), reply.simulated(), withCost(reply.usage()))
                    : sanitized((Outcome.Fault) outcome);
        });
    }

    private static Outcome connectionFault(Throwable failure) {
        String message =
                requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
        return failure instanceof TimeoutException
                ? Outcome.Fault.of(Kind.TIMEOUT, message).withUnknownCost()
                : Outcome.Fault.of(Kind.OUTAGE, message);
    }

    /**
     * Makes a fault safe to show and store, and adds its cost. Providers may echo what they were sent, so the API key
     * is removed from the message before it goes anywhere.
     */
    private Outcome sanitized(Outcome.Fault fault) {
        String message = apiKey == null ? fault.message() : fault.message().replace(apiKey, "[key]");
        return fault.withMessage(Unicode.toWellFormed(Excerpt.oneLine(message, MAX_MESSAGE_LENGTH)))
                .withUsage(withCost(fault.usage()));
    }

    /**
     * Adds the cost at the configured price, unless the provider has reported one. Without a price or token counts, the
     * cost stays unknown.
     */
    private Usage withCost(Usage usage) {
        Price price = judge.price();
        if (usage.hasCostUsd() || price == null || usage.getInputTokens() == 0) {
            return usage;
        }
        return usage.toBuilder().setCostUsd(price.costOf(usage)).build();
    }
}
