from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from contraflow.ui.loading.people import departures_panel, population_panel
    from tests.model.test_homes import village

    st.session_state["used"] = population_panel(village()) or departures_panel(village())


def uploading(key, content):
    app = AppTest.from_function(page, default_timeout=60).run()
    app.file_uploader(key).upload("file.csv", content).run()
    return app


def test_the_column_is_asked_for_and_the_population_is_used_only_when_confirmed():
    app = uploading("population-files", b"node,day,night\na,5,9\nzz,1,2\n")
    assert app.button("use-population").disabled and app.selectbox[0].options == ["day", "night"]
    app.selectbox[0].select("night").run()
    assert "Another 2" in app.warning[0].value and app.session_state["used"] is None
    assert app.button("use-population").click().run().session_state["used"].people == (("a", 9),)


def test_an_error_offers_the_option_that_mends_it():
    app = uploading("population-files", b"x,y,people\n166030,5,4\n")
    assert "coordinate system" in app.error[0].value
    app.text_input[0].input("EPSG:32631").run()
    assert not app.error and "4 residents" in app.success[0].value


def test_a_curve_is_read_in_the_chosen_unit():
    app = uploading("departures-file", b"time,share\n0,0\n30,1\n")
    app.radio("departures-unit").set_value("min").run()
    assert app.button("use-departures").click().run().session_state["used"].all_ready == 1800
