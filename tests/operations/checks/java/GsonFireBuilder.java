package io.gsonfire;

import com.google.gson.GsonBuilder;

/** Stands in for gson-fire, which Debian lacks. The client configures nothing in it. */
public final class GsonFireBuilder {
    public GsonBuilder createGsonBuilder() {
        return new GsonBuilder();
    }
}
