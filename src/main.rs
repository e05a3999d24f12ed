fn main() {
    marcha::cli::main()
}
