package io.gsonfire;

/** The client imports this part of gson-fire, and does not use it. */
public interface TypeSelector<T> {}
