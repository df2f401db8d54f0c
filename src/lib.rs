mod base;
mod num;
mod sat;
