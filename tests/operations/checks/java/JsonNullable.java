package org.openapitools.jackson.nullable;

/** The client names this type, which Debian lacks, only in private methods that it never calls. */
public interface JsonNullable<T> {
    boolean isPresent();

    T get();
}
