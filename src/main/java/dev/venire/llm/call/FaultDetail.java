package dev.venire.llm.call;

import java.util.List;

/** What an error response says about a fault besides its kind, where that changes what is tried next. */
public sealed interface FaultDetail {
    /** The call was too large, and a smaller limit on output tokens may let it through. */
    sealed interface Overflow extends FaultDetail {}

    /** The provider said how many output tokens it would accept with this prompt. */
    record RoomForOutput(int tokens) implements Overflow {}

    /** The provider said by how many tokens the prompt and the output limit together are too large. */
    record ExcessTokens(int tokens) implements Overflow {}

    /** The provider counts the output limit, and did not say how much would fit. */
    record UnknownExcess() implements Overflow {}

    /** A certificate, a proxy, a redirect or an encoding keeps every call to this server from working. */
    record BadRoute() implements FaultDetail {}

    /** The provider or a firewall denied access for no known reason. It may deny every call, or only some texts. */
    record UnexplainedDenial() implements FaultDetail {}

    /** The server took no connection, so it never saw the call. */
    record Unreachable() implements FaultDetail {}

    /** The server said that it is full. The fault's kind is {@code OUTAGE}, or {@code QUOTA} if it came as a 429. */
    record Overloaded() implements FaultDetail {}

    /** The quota that ran out is this model's own, so the provider's other models can still be called. */
    record ModelQuota() implements FaultDetail {}

    /** The error says that one of these features is not supported. It may only be quoting the prompt. */
    record Unsupported(List<RequestFeature> features) implements FaultDetail {}
}
