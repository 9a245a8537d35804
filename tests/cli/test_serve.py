import socket


def test_a_missing_folder_and_a_taken_port_are_explained(site):
    assert 'There is no folder "nowhere"' in site.run("serve", "nowhere", text=True).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Try another --port" in site.run("serve", "--port", str(taken.getsockname()[1]), text=True).stderr
