package dev.venire.testing;

/** Successful responses in the format of whichever API a call used. */
public final class ProviderReplies {
    private ProviderReplies() {}

    /** A vote of MET. */
    public static FakeProvider.Answer met(FakeProvider.Call call) {
        if (call.uri().endsWith(":generateContent")) {
            return json(200, "{'candidates':[{'content':{'parts':[{'text':'VERDICT: MET'}]}}]}");
        }
        return call.uri().contains("/chat/completions")
                ? FakeProvider.verdict("MET")
                : json(200, "{'content':[{'type':'text','text':'VERDICT: MET'}]}");
    }

    /** A chat completion with a vote of MET and this {@code usage}, in which single quotes stand for double ones. */
    public static FakeProvider.Answer metWithUsage(String usage) {
        return json(200, "{'choices':[{'message':{'content':'VERDICT: MET'}}],'usage':" + usage + "}");
    }

    /** A response whose body is JSON in which single quotes stand for double ones. */
    public static FakeProvider.Answer json(int status, String body) {
        return FakeProvider.httpResponse(status, body.replace('\'', '"'));
    }
}
