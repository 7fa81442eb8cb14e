import socket


def test_a_port_in_use_is_named_with_the_remedy(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 3 and "Give another --host or --port" in result.stderr


def test_a_weak_token_or_an_unusable_store_is_refused_before_listening(run, tmp_path):
    assert run("serve", "--no-browser", "--token", "short").exit_code == 2
    (tmp_path / "store.db").write_text("These are minutes of a meeting, and no database." * 10)
    result = run("serve", "--no-browser")
    assert result.exit_code == 3 and "not a tariffbook store" in result.stderr
